// A call is inlined if the callee's source is at hand, so that records can pass through it unallocated.
import type * as ESTree from 'estree';
import { siteOf, type Frame } from './frame.js';
import { callStandard, constructStandard, list } from './intrinsics.js';
import { setMember } from './members.js';
import { BlockScope, definitionOf, descendants, memberOf, namesBoundBy } from './scope.js';
import { create, createCell, Slot, toScalar } from './slots.js';
import { scalar, UNDEFINED, Unsupported, type Captured, type Scope, type Value } from './values.js';

const DEEPEST_INLINING = 12;

interface Invocation {
  site: string;
  node: ESTree.Function;
  scope: Scope;
  self: Value;
  args: Value[];
  constructing?: Frame['constructing'];
}

export function call(frame: Frame, site: string, callee: Value, self: Value, args: Value[]): Value {
  const { unit } = frame;
  if (callee.is === 'intrinsic') return callee.call(args, site);
  const known = callee.is === 'captured' && callStandard(frame, site, callee, args);
  if (known) return known;
  const inlined = unlessOpaque(frame, site, [self, ...args], () => {
    const { node, scope } =
      callee.is === 'lambda' ? callee : (callee.is === 'captured' && definitionOf(unit, callee)) || {};
    return node && node.type !== 'ClassExpression'
      ? inline(frame, { site, node, scope: scope!, self, args })
      : undefined;
  });
  if (inlined) return inlined;
  const [fn, receiver, ...codes] = [callee, self, ...args].map(value => toScalar(unit, value).code);
  const code = self === UNDEFINED ? `${fn}(${codes.join(', ')})` : `${fn}.call(${[receiver, ...codes].join(', ')})`;
  return unit.temporary(code, 'unknown');
}

/** A helper that cannot be inlined is called instead, unless it is given something that exists only at compile time. */
function unlessOpaque(
  { unit }: Frame,
  site: string,
  args: Value[],
  attempt: () => Value | undefined,
): Value | undefined {
  if (unit.findings.opaque.has(site)) return undefined;
  try {
    return attempt();
  } catch (error) {
    if (!(error instanceof Unsupported) || args.some(({ is }) => is === 'host' || is === 'intrinsic')) throw error;
    unit.find('opaque', site);
    return undefined;
  }
}

export function inline(caller: Frame, invocation: Invocation): Value {
  const { unit, callers } = caller;
  const { site, node } = invocation;
  if (callers.includes(node) || callers.length >= DEEPEST_INLINING) throw new Unsupported('is recursive');
  const statements = node.body.type === 'BlockStatement' ? node.body.body : [];
  const returnsEarly = [...descendants(node)].some(
    part => part.type === 'ReturnStatement' && part !== statements.at(-1),
  );
  if (!returnsEarly) {
    let result: Value = UNDEFINED;
    runBody(caller, invocation, value => (result = value));
    return result;
  }
  const [slot, label] = [new Slot(unit, `${site}:result`), unit.name()];
  unit.block(`${label}:`, () =>
    runBody(caller, invocation, value => {
      slot.assign(value);
      unit.emit(`break ${label};`);
    }),
  );
  return slot.read();
}

function runBody(
  caller: Frame,
  { site, node, scope, self, args, constructing }: Invocation,
  returns: Frame['returns'],
): void {
  const { unit, evaluator } = caller;
  if (node.async || node.generator) throw new Unsupported(`is ${node.async ? 'async' : 'a generator'}`);
  const callers = [...caller.callers, node];
  const parameters = new BlockScope(scope);
  const frame: Frame = { unit, evaluator, path: site, scope: parameters, callers, targets: [], constructing, returns };
  if (node.type !== 'ArrowFunctionExpression') {
    parameters.declare('this', createCell(unit, `${site}:this`, self));
    parameters.declare('arguments');
  }
  for (const name of node.params.flatMap(namesBoundBy)) parameters.declare(name);
  node.params.forEach((pattern, at) => {
    if (pattern.type !== 'RestElement') return evaluator.bind(frame, pattern, args[at] ?? UNDEFINED, 'declare');
    evaluator.bind(frame, pattern.argument, list(frame, siteOf(frame, pattern), 'array', args.slice(at)), 'declare');
  });
  for (const part of descendants(node)) {
    if (part.type !== 'VariableDeclaration' || part.kind !== 'var') continue;
    for (const name of part.declarations.flatMap(({ id }) => namesBoundBy(id))) {
      if (!parameters.has(name)) parameters.declare(name, createCell(unit, `${site}:${name}`, UNDEFINED));
    }
  }
  if (node.body.type !== 'BlockStatement') returns(evaluator.evaluate(frame, node.body));
  else if (evaluator.execute(frame, node.body.body)) returns(UNDEFINED);
}

/** A function inside the one being compiled. It comes to exist only if it is passed to code that is not inlined. */
export function defineFunction(frame: Frame, node: ESTree.Function): Value {
  const { unit } = frame;
  const site = siteOf(frame, node);
  const scope = new BlockScope(frame.scope);
  if (node.type === 'FunctionExpression' && node.id) scope.declare(node.id.name);
  if (!unit.findings.escaped.has(site)) return { is: 'lambda', site, node, scope };

  const isPlain = node.params.every(({ type }) => type !== 'RestElement');
  if (!isPlain) throw new Unsupported('passes on an inner function that has a rest parameter');
  const [name, ...parameters] = [0, ...node.params].map(() => unit.name());
  const invocation = {
    site,
    node,
    scope,
    self: scalar('this', 'unknown'),
    args: parameters.map(code => scalar(code, 'unknown')),
  };
  unit.closures++;
  unit.closureDepth++;
  try {
    unit.block(`const ${name} = function (${parameters.join(', ')})`, () =>
      runBody(frame, invocation, value => unit.emit(`return ${toScalar(unit, value).code};`)),
    );
  } finally {
    unit.closureDepth--;
  }
  unit.emit(';');
  return scalar(name, 'unknown');
}

export function construct(frame: Frame, site: string, type: Value, args: Value[]): Value {
  const { unit } = frame;
  const inlined =
    type.is === 'captured' &&
    (constructStandard(frame, site, type, args) ??
      unlessOpaque(frame, site, args, () => {
        // The real constructor makes a real object best.
        if (unit.findings.escaped.has(site) || !definitionOf(unit, type)) return undefined;
        unit.guard(inputs => type.fetch(inputs) === type.value);
        const self = create(unit, site, { form: 'object', prototype: memberOf(type, 'prototype') }, []);
        initialise(frame, site, type, self, args);
        return self;
      }));
  if (inlined) return inlined;
  const [code, ...codes] = [type, ...args].map(value => toScalar(unit, value).code);
  return unit.temporary(`new ${code}(${codes.join(', ')})`, 'unknown');
}

/** Runs a class's field initialisers and constructor on `self`. */
function initialise(frame: Frame, site: string, type: Captured, self: Value, args: Value[]): void {
  const { node, scope } = definitionOf(frame.unit, type) ?? {};
  if (!node || !scope || node.type === 'ArrowFunctionExpression') throw new Unsupported('extends a native class');
  const members = node.type === 'ClassExpression' ? node.body.body : [];
  const method = members.find(member => member.type === 'MethodDefinition' && member.kind === 'constructor');
  const body = node.type === 'ClassExpression' ? (method as ESTree.MethodDefinition | undefined)?.value : node;
  const initialiseFields = (): void => {
    for (const member of members) initialiseField({ ...frame, path: site, scope: new BlockScope(scope) }, member, self);
  };
  const callSuper = (superArgs: Value[]): void => {
    const parent: unknown = Object.getPrototypeOf(type.value);
    initialise(frame, `${site}:super`, { is: 'captured', value: parent, fetch: () => parent }, self, superArgs);
    initialiseFields();
  };
  const isDerived = node.type === 'ClassExpression' && node.superClass;
  if (!isDerived) initialiseFields();
  if (!body) return isDerived ? callSuper(args) : undefined;
  if ([...descendants(body)].some(part => part.type === 'ReturnStatement'))
    throw new Unsupported('returns from a constructor');
  inline(frame, { site: `${site}:constructor`, node: body, scope, self, args, constructing: { callSuper } });
}

function initialiseField(frame: Frame, member: ESTree.ClassBody['body'][number], self: Value): void {
  if (member.type === 'StaticBlock' || member.static) return;
  if (member.key.type === 'PrivateIdentifier') throw new Unsupported('has private members');
  if (member.type !== 'PropertyDefinition') return;
  if (member.computed || member.key.type !== 'Identifier') throw new Unsupported('has a computed field');
  frame.scope.declare('this', createCell(frame.unit, `${siteOf(frame, member)}:this`, self));
  setMember(frame, self, member.key.name, member.value ? frame.evaluator.evaluate(frame, member.value) : UNDEFINED);
}
