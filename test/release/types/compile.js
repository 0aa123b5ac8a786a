import { join } from 'node:path';
import ts from 'typescript';
import { SUITE } from '../package.js';

/** Those of a user's strict project. */
export const COMPILER_OPTIONS = {
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'],
  module: ts.ModuleKind.NodeNext,
  types: ['node'],
  strict: true,
  skipLibCheck: true,
  noEmit: true,
};

/** Compiles modules that exist only as text. They count as files of this package, so they can import it by name. */
export function compile(modules) {
  const pathOf = name => join(SUITE, 'types', `${name}.ts`).replaceAll('\\', '/');
  const texts = new Map(Object.entries(modules).map(([name, text]) => [pathOf(name), text]));
  const host = ts.createCompilerHost(COMPILER_OPTIONS);
  host.fileExists = path => texts.has(path) || ts.sys.fileExists(path);
  host.readFile = path => texts.get(path) ?? ts.sys.readFile(path);
  const program = ts.createProgram([...texts.keys()], COMPILER_OPTIONS, host);
  return { program, fileOf: name => program.getSourceFile(pathOf(name)) };
}
