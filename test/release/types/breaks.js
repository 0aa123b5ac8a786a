import ts from 'typescript';
import { compile } from './compile.js';
import { lostNames } from './lost-names.js';
import { probeModules } from './probes.js';
import { parseRecord } from './record.js';

/**
 * Each way in which a program written against the record would no longer compile, as `declaration: cause`.
 * `standIn` is the text of a module to check in place of the package.
 */
export function breaksOf(record, standIn) {
  const probes = probeModules(parseRecord(record), entry => (standIn ? './stand-in.js' : entry));
  const { program, fileOf } = compile({ ...probes, 'stand-in': standIn ?? '' });
  const breaks = [];
  for (const file of Object.keys(probes).map(fileOf)) {
    for (const { start, messageText } of ts.getPreEmitDiagnostics(program, file)) {
      const statement = file.statements.find(({ end }) => end > start);
      breaks.push(`${labelOf(statement)}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`);
    }
  }
  for (const probe of fileOf('exact').statements.filter(ts.isFunctionDeclaration)) {
    for (const [place, released, today] of pairsIn(probe, program.getTypeChecker())) {
      for (const path of lostNames(program, released, today)) breaks.push(`${labelOf(probe)}: ${place}${path} is gone`);
    }
  }
  return [...new Set(breaks)];
}

function labelOf(statement) {
  if (!statement) return 'the compiler';
  if (ts.isImportDeclaration(statement)) return statement.importClause.namedBindings.elements[0].name.text;
  return statement.jsDoc?.[0].comment ?? statement.name?.text.replace(/^Released/, '');
}

/** The released types that a probe uses, each with the type that stands in its place today. */
function* pairsIn({ parameters, body, type }, checker) {
  if (parameters[0]?.name.text === 'released') {
    yield ['', checker.getTypeAtLocation(parameters[0]), checker.getTypeAtLocation(parameters[1])];
  }
  const result = body?.statements.find(ts.isReturnStatement)?.expression;
  if (!result) return;
  yield ['result', checker.getTypeFromTypeNode(type), checker.getTypeAtLocation(result)];
  for (const [index, argument] of (result.arguments ?? []).entries()) {
    if (ts.isSpreadElement(argument)) continue;
    const expected = checker.getResolvedSignature(result).getTypeParameterAtPosition(index);
    yield [`argument ${index + 1}`, checker.getTypeAtLocation(argument), expected];
  }
}
