import ts from 'typescript';
import { expect, test } from 'vitest';
import { COMPILER_OPTIONS } from '../release/types/compile.js';

test('ordinary code gets the types that its author expects', () => {
  const path = 'test/examples/typed/usage.ts';
  const program = ts.createProgram([path], COMPILER_OPTIONS);
  const errors = program.getSemanticDiagnostics(program.getSourceFile(path)).map(({ file, start, messageText }) => {
    const { line } = file.getLineAndCharacterOfPosition(start);
    return `line ${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
  });
  expect(errors).toEqual([]);
});
