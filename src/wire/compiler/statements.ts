// Each function here says whether control can go on after its statement.
import type * as ESTree from 'estree';
import { defineFunction } from './calls.js';
import { evaluate, unsupported } from './expressions.js';
import { siteOf, type Frame, type Target } from './frame.js';
import { isVirtualList } from './intrinsics.js';
import { binary, truthOf } from './operators.js';
import { bind } from './patterns.js';
import { BlockScope, descendants, namesBoundBy } from './scope.js';
import { createCell, pinned, toScalar } from './slots.js';
import { LONGEST_LIST, scalar, UNDEFINED, Unsupported, type Value } from './values.js';

type Loop = ESTree.ForStatement | ESTree.WhileStatement | ESTree.DoWhileStatement;

export function execute(outer: Frame, statements: ESTree.Node[]): boolean {
  const frame = nested(outer, statements);
  for (const node of statements) {
    if (node.type !== 'FunctionDeclaration') continue;
    frame.scope.declare(node.id.name, createCell(frame.unit, siteOf(frame, node.id), defineFunction(frame, node)));
  }
  return statements.every(node => run(frame, node, []));
}

/** A frame with a scope for the names that these statements declare. */
function nested(frame: Frame, statements: ESTree.Node[]): Frame {
  const scope = new BlockScope(frame.scope);
  for (const node of statements) {
    if (node.type === 'FunctionDeclaration') scope.declare(node.id.name);
    if (node.type !== 'VariableDeclaration' || node.kind === 'var') continue;
    for (const name of node.declarations.flatMap(({ id }) => namesBoundBy(id))) scope.declare(name);
  }
  return { ...frame, scope };
}

function run(frame: Frame, node: ESTree.Node, labels: string[]): boolean {
  const { unit } = frame;
  switch (node.type) {
    case 'EmptyStatement':
    case 'FunctionDeclaration':
      return true;
    case 'ExpressionStatement':
      evaluate(frame, node.expression);
      return true;
    case 'VariableDeclaration':
      for (const { id, init } of node.declarations) {
        if (init || node.kind !== 'var') declare(frame, node, id, init ? evaluate(frame, init) : UNDEFINED);
      }
      return true;
    case 'BlockStatement':
      return execute(frame, node.body);
    case 'ReturnStatement':
      frame.returns(node.argument ? evaluate(frame, node.argument) : UNDEFINED);
      return false;
    case 'ThrowStatement':
      unit.emit(`throw ${toScalar(unit, evaluate(frame, node.argument)).code};`);
      return false;
    case 'IfStatement':
      return branch(frame, node);
    case 'SwitchStatement':
      return switchOver(frame, node, labels);
    case 'ForStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
      return loop(frame, node, labels);
    case 'ForOfStatement':
    case 'ForInStatement':
      return loopOver(frame, node, labels);
    case 'LabeledStatement': {
      const names = [...labels, node.label.name];
      if (/^(For|While|DoWhile|Labeled)/.test(node.body.type)) return run(frame, node.body, names);
      const target: Target = { names, kind: 'block', breakLabel: unit.name() };
      unit.block(`${target.breakLabel}:`, () => run(within(frame, target), node.body, []));
      return true;
    }
    case 'BreakStatement':
    case 'ContinueStatement':
      return jump(frame, node);
    default:
      throw unsupported(node);
  }
}

function declare(frame: Frame, { kind }: ESTree.VariableDeclaration, id: ESTree.Pattern, value: Value): void {
  if (kind !== 'var' && kind !== 'let' && kind !== 'const') throw new Unsupported(`has a ${String(kind)} declaration`);
  bind(frame, id, value, kind === 'var' ? 'assign' : 'declare');
  if (kind !== 'const') return;
  for (const name of namesBoundBy(id)) frame.scope.makeConstant(name);
}

function within(frame: Frame, target: Target): Frame {
  return { ...frame, targets: [...frame.targets, target] };
}

function jump({ unit, targets }: Frame, { type, label }: ESTree.BreakStatement | ESTree.ContinueStatement): boolean {
  const isBreak = type === 'BreakStatement';
  const fits = ({ names, kind }: Target): boolean =>
    label ? names.includes(label.name) : kind === 'loop' || (isBreak && kind === 'switch');
  const target = targets.findLast(fits)!;
  unit.emit(`break ${isBreak ? target.breakLabel : target.continueLabel};`);
  return false;
}

function branch(frame: Frame, { test, consequent, alternate }: ESTree.IfStatement): boolean {
  const { unit } = frame;
  const value = evaluate(frame, test);
  const [yes, no] = [consequent, alternate].map(body => () => !body || execute(frame, [body]));
  const truth = truthOf(value);
  if (truth !== undefined) return truth ? yes() : no();
  const goesOn = unit.block(`if (${toScalar(unit, value).code})`, yes);
  return !alternate || unit.block('else', no) || goesOn;
}

/** The tests choose a number, so that they run in order and no further than the first match. */
function switchOver(frame: Frame, { discriminant, cases }: ESTree.SwitchStatement, names: string[]): boolean {
  const { unit } = frame;
  const value = toScalar(unit, evaluate(frame, discriminant));
  const chosen = unit.name();
  unit.emit(`let ${chosen} = -1;`);
  const statements = cases.flatMap(({ consequent }) => consequent);
  cases.forEach(({ test }, at) => {
    if (!test) return;
    unit.block(`if (${chosen} < 0)`, () => {
      const isMatch = binary(unit, '===', value, evaluate(nested(frame, statements), test));
      unit.emit(`if (${toScalar(unit, isMatch).code}) ${chosen} = ${at};`);
    });
  });
  const target: Target = { names, kind: 'switch', breakLabel: unit.name() };
  const ends = unit.block(`${target.breakLabel}: switch (${chosen})`, () =>
    cases.map(({ test, consequent }, at) =>
      unit.block(test ? `case ${at}:` : 'default:', () =>
        execute(nested(within(frame, target), statements), consequent),
      ),
    ),
  );
  return cases.every(({ test }) => test) || ends.at(-1)! || cases.some(hasJump);
}

function hasJump(body: ESTree.Node): boolean {
  return [...descendants(body)].some(({ type }) => type === 'BreakStatement' || type === 'ContinueStatement');
}

function loop(outer: Frame, node: Loop, names: string[]): boolean {
  const { unit } = outer;
  const { init, update } = node.type === 'ForStatement' ? node : ({} as Partial<ESTree.ForStatement>);
  const frame = nested(outer, init ? [init] : []);
  if (init)
    run(frame, init.type === 'VariableDeclaration' ? init : { type: 'ExpressionStatement', expression: init }, []);
  const site = `${siteOf(frame, node)}:unrolled`;
  if (node.type === 'ForStatement' && !unit.findings.opaque.has(site) && !hasJump(node.body)) {
    const goesOn = unroll(frame, node);
    if (goesOn !== undefined) return goesOn;
    unit.find('opaque', site);
    return true;
  }

  const target: Target = { names, kind: 'loop', breakLabel: unit.name(), continueLabel: unit.name() };
  const leaveUnlessTest = (): void => {
    const value = node.test ? evaluate(frame, node.test) : undefined;
    if (value && truthOf(value) !== true) unit.emit(`if (!${toScalar(unit, value).code}) break ${target.breakLabel};`);
  };
  const closures = unit.closures;
  unit.block(`${target.breakLabel}: for (;;)`, () => {
    if (node.type !== 'DoWhileStatement') leaveUnlessTest();
    unit.block(`${target.continueLabel}:`, () => execute(within(frame, target), [node.body]));
    if (update) evaluate(frame, update);
    if (node.type === 'DoWhileStatement') leaveUnlessTest();
  });
  // Each turn has its own copy of the loop's variables, which only an inner function could tell.
  if (init && unit.closures > closures) throw new Unsupported('makes a function in a for loop and passes it on');
  return true;
}

/** A short loop with a known count becomes straight code, in which `vector[i]` is a field. Undefined if it is not one. */
function unroll(frame: Frame, { test, update, body }: ESTree.ForStatement): boolean | undefined {
  const { unit } = frame;
  if (test?.type !== 'BinaryExpression') return undefined;
  const closures = unit.closures;
  for (let turn = 0; turn <= LONGEST_LIST && unit.closures === closures; turn++) {
    const copy = { ...frame, path: `${frame.path}*${turn}` };
    const [left, right] = [test.left, test.right].map(side => pinned(unit, evaluate(copy, side)));
    if (!left || !right) return undefined;
    if (!truthOf(binary(unit, test.operator, left, right))) return true;
    if (!execute(copy, [body])) return false;
    if (update) evaluate(copy, update);
  }
  return undefined;
}

function loopOver(outer: Frame, node: ESTree.ForOfStatement | ESTree.ForInStatement, names: string[]): boolean {
  const { unit } = outer;
  const { left, body } = node;
  const runTurn = (turn: Frame, item: Value): boolean => {
    const frame = nested(turn, [left]);
    if (left.type === 'VariableDeclaration') declare(frame, left, left.declarations[0].id, item);
    else bind(frame, left, item, 'assign');
    return execute(frame, [body]);
  };
  const items = evaluate(outer, node.right);
  if (node.type === 'ForOfStatement' && isVirtualList(items) && !hasJump(body)) {
    return [...items.fields].every(([key, cell]) => runTurn({ ...outer, path: `${outer.path}*${key}` }, cell.read()));
  }
  const target: Target = { names, kind: 'loop', breakLabel: unit.name(), continueLabel: unit.name() };
  const [item, word] = [unit.name(), node.type === 'ForOfStatement' ? 'of' : 'in'];
  unit.block(`${target.breakLabel}: for (const ${item} ${word} ${toScalar(unit, items).code})`, () =>
    unit.block(`${target.continueLabel}:`, () => runTurn(within(outer, target), scalar(item, 'unknown'))),
  );
  return true;
}
