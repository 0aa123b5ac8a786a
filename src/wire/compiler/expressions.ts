// Every subexpression is evaluated into a constant of its own, so the generated code keeps the order of the source.
import type * as ESTree from 'estree';
import { construct, defineFunction } from './calls.js';
import { choose, siteOf, type Frame } from './frame.js';
import { callVirtualMethod, isVirtualList, list } from './intrinsics.js';
import { entriesOf, getMember, itemsOf, keyOf, setMember, type Key } from './members.js';
import { binary, nullishnessOf, truthOf, unary } from './operators.js';
import { memberOf } from './scope.js';
import { create, Slot, toScalar } from './slots.js';
import { literal, LONGEST_LIST, UNDEFINED, Unsupported, type Value } from './values.js';

/** Ends an optional chain whose object may be nullish. Says whether the rest of the chain can still run. */
type ShortCircuit = (object: Value) => boolean;

export function evaluate(frame: Frame, node: ESTree.Node): Value {
  const { unit } = frame;
  switch (node.type) {
    case 'Literal':
      if ('regex' in node || 'bigint' in node)
        return unit.temporary(node.raw!, 'regex' in node ? 'unknown' : 'primitive');
      return literal(node.value);
    case 'Identifier':
      return variable(frame, node.name);
    case 'ThisExpression':
      return variable(frame, 'this');
    case 'TemplateLiteral':
      return template(frame, node);
    case 'ArrayExpression':
      return array(frame, node);
    case 'ObjectExpression':
      return object(frame, node);
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return defineFunction(frame, node);
    case 'UnaryExpression':
      if (node.operator === 'delete') throw new Unsupported('uses delete');
      return unary(unit, node.operator, evaluate(frame, node.argument));
    case 'BinaryExpression':
      return binary(unit, node.operator, evaluate(frame, node.left), evaluate(frame, node.right));
    case 'LogicalExpression':
      return logical(frame, node, node.operator, evaluate(frame, node.left), () => evaluate(frame, node.right));
    case 'ConditionalExpression': {
      const test = evaluate(frame, node.test);
      const [yes, no] = [node.consequent, node.alternate].map(branch => () => evaluate(frame, branch));
      const truth = truthOf(test);
      if (truth !== undefined) return truth ? yes() : no();
      return choose(unit, siteOf(frame, node), toScalar(unit, test).code, yes, no);
    }
    case 'SequenceExpression':
      return node.expressions.map(part => evaluate(frame, part)).at(-1)!;
    case 'AssignmentExpression':
      return assignment(frame, node);
    case 'UpdateExpression':
      return update(frame, node);
    case 'MemberExpression':
    case 'CallExpression':
      return link(frame, node)!;
    case 'ChainExpression':
      return chain(frame, node);
    case 'NewExpression': {
      const type = evaluate(frame, node.callee);
      const { items, code } = argumentsOf(frame, node.arguments);
      if (items) return construct(frame, siteOf(frame, node), type, items);
      return unit.temporary(`new ${toScalar(unit, type).code}(${code})`, 'unknown');
    }
    default:
      throw unsupported(node);
  }
}

export function unsupported({ type }: ESTree.Node): Unsupported {
  return new Unsupported(`has a ${type.replace(/\B[A-Z]/g, ' $&').toLowerCase()}`);
}

function variable({ scope }: Frame, name: string): Value {
  if (name === 'arguments') throw new Unsupported('uses arguments');
  const found = scope.lookUp(name);
  return 'is' in found ? found : found.read();
}

function template(frame: Frame, { quasis, expressions }: ESTree.TemplateLiteral): Value {
  const { unit } = frame;
  let text = literal(quasis[0].value.cooked!);
  expressions.forEach((part, at) => {
    const { code } = toScalar(unit, evaluate(frame, part));
    text = unit.temporary(`${text.code} + \`\${${code}}\` + ${literal(quasis[at + 1].value.cooked!).code}`, 'string');
  });
  return text;
}

function logical(frame: Frame, node: ESTree.Node, operator: string, left: Value, right: () => Value): Value {
  const { unit } = frame;
  const known = operator === '??' ? nullishnessOf(left) : truthOf(left);
  if (known !== undefined) return known === (operator !== '||') ? right() : left;
  const value = toScalar(unit, left);
  const test = operator === '??' ? `${value.code} == null` : operator === '&&' ? value.code : `!${value.code}`;
  return choose(unit, siteOf(frame, node), test, right, () => value);
}

/** The values of a list of items, or its code if one is spread whose length only the run can tell. */
function argumentsOf(frame: Frame, nodes: (ESTree.Node | null)[]): { items?: Value[]; code?: string } {
  const { unit } = frame;
  const parts = nodes.flatMap((node): (Value | string)[] => {
    if (!node) throw new Unsupported('has an array with holes');
    if (node.type !== 'SpreadElement') return [evaluate(frame, node)];
    const items = evaluate(frame, node.argument);
    if (isVirtualList(items)) return itemsOf(items);
    return [`...${unit.temporary(`[...${toScalar(unit, items).code}]`, 'unknown').code}`];
  });
  if (parts.every(part => typeof part !== 'string')) return { items: parts };
  return { code: parts.map(part => (typeof part === 'string' ? part : toScalar(unit, part).code)).join(', ') };
}

function array(frame: Frame, node: ESTree.ArrayExpression): Value {
  const { items, code } = argumentsOf(frame, node.elements);
  if (items && items.length > LONGEST_LIST) frame.unit.find('escaped', siteOf(frame, node));
  return items ? list(frame, siteOf(frame, node), 'array', items) : frame.unit.temporary(`[${code}]`, 'unknown');
}

function object(frame: Frame, node: ESTree.ObjectExpression): Value {
  const { unit } = frame;
  const site = siteOf(frame, node);
  const fields = new Map<string, Value>();
  // From the first part that only the run can tell, the object is real, and made anew with each such part.
  let start = '';
  const made = (last = ''): Value => {
    const members = Array.from(fields, ([key, value]) => `${JSON.stringify(key)}: ${toScalar(unit, value).code}, `);
    const real = unit.temporary(`{ ${start}${members.join('')}${last} }`, 'unknown');
    fields.clear();
    start = `...${real.code}, `;
    return real;
  };
  let last: Value | undefined;
  for (const part of node.properties) {
    last = undefined;
    if (part.type === 'SpreadElement') {
      const source = evaluate(frame, part.argument);
      if (source.is === 'virtual') for (const [key, value] of entriesOf(source)) fields.set(key, value);
      else if (!nullishnessOf(source)) last = made(`...${toScalar(unit, source).code}`);
      continue;
    }
    const key = propertyKey(frame, part, VIRTUAL);
    if (part.kind !== 'init' || key === '__proto__')
      throw new Unsupported('builds an object with an accessor or a prototype');
    const value = evaluate(frame, part.value);
    if (typeof key === 'string') fields.set(key, value);
    else last = made(`[${key.code}]: ${toScalar(unit, value).code}`);
  }
  return last ?? (start ? made() : create(unit, site, { form: 'object' }, [...fields]));
}

const VIRTUAL = { is: 'virtual' } as Value;

export function propertyKey(
  frame: Frame,
  { key, computed }: { key: ESTree.Node; computed: boolean },
  holder: Value,
): Key {
  if (computed) return keyOf(frame.unit, holder, evaluate(frame, key));
  if (key.type === 'PrivateIdentifier') throw new Unsupported('uses a private member');
  return key.type === 'Identifier' ? key.name : String((key as ESTree.Literal).value);
}

/** What an assignment reads and writes. A member's object and key are evaluated once. */
export function placeOf(frame: Frame, node: ESTree.Node): { read(): Value; write(value: Value): void } {
  if (node.type === 'Identifier') {
    const found = frame.scope.lookUp(node.name);
    if ('is' in found) throw new Unsupported(`assigns to "${node.name}", which it does not declare`);
    return found;
  }
  if (node.type !== 'MemberExpression') throw unsupported(node);
  const holder = evaluate(frame, node.object);
  const key = propertyKey(frame, { key: node.property, computed: node.computed }, holder);
  return {
    read: () => getMember(frame, siteOf(frame, node), holder, key),
    write: value => setMember(frame, holder, key, value),
  };
}

function assignment(frame: Frame, node: ESTree.AssignmentExpression): Value {
  const operator = node.operator.slice(0, -1);
  if (node.left.type.endsWith('Pattern')) {
    const value = evaluate(frame, node.right);
    frame.evaluator.bind(frame, node.left, value, 'assign');
    return value;
  }
  const place = placeOf(frame, node.left);
  const write = (value: Value): Value => (place.write(value), value);
  if (operator === '') return write(evaluate(frame, node.right));
  if (['&&', '||', '??'].includes(operator)) {
    return logical(frame, node, operator, place.read(), () => write(evaluate(frame, node.right)));
  }
  return write(binary(frame.unit, operator as ESTree.BinaryOperator, place.read(), evaluate(frame, node.right)));
}

function update(frame: Frame, { argument, operator, prefix }: ESTree.UpdateExpression): Value {
  const { unit } = frame;
  const place = placeOf(frame, argument);
  const old = toScalar(unit, place.read());
  if (old.kind === 'number') {
    const next = binary(unit, operator[0] as '+', old, literal(1));
    place.write(next);
    return prefix ? next : old;
  }
  // It may be a bigint, or a string to be converted.
  const name = unit.name();
  unit.emit(`let ${name} = ${old.code};`);
  const result = unit.temporary(prefix ? `${operator}${name}` : `${name}${operator}`, 'primitive');
  place.write(unit.temporary(name, 'primitive'));
  return result;
}

function chain(frame: Frame, node: ESTree.ChainExpression): Value {
  const { unit } = frame;
  const [slot, label] = [new Slot(unit, `${siteOf(frame, node)}?`), unit.name()];
  unit.block(`${label}:`, () => {
    const value = link(frame, node.expression, holder => {
      const isNullish = nullishnessOf(holder);
      if (isNullish !== undefined) return !isNullish;
      unit.block(`if (${toScalar(unit, holder).code} == null)`, () => {
        slot.assign(UNDEFINED);
        unit.emit(`break ${label};`);
      });
      return true;
    });
    slot.assign(value ?? UNDEFINED);
  });
  return slot.read();
}

/** A member or a call. Undefined if it is part of an optional chain that is sure to have ended. */
function link(frame: Frame, node: ESTree.Node, goesOn?: ShortCircuit): Value | undefined {
  if (node.type === 'MemberExpression') {
    const found = holderAndKey(frame, node, goesOn);
    return found && getMember(frame, siteOf(frame, node), ...found);
  }
  return node.type === 'CallExpression' ? invoke(frame, node, goesOn) : evaluate(frame, node);
}

function holderAndKey(frame: Frame, node: ESTree.MemberExpression, goesOn?: ShortCircuit): [Value, Key] | undefined {
  const holder = link(frame, node.object, goesOn);
  if (!holder || (node.optional && !goesOn!(holder))) return undefined;
  return [holder, propertyKey(frame, { key: node.property, computed: node.computed }, holder)];
}

function invoke(frame: Frame, node: ESTree.SimpleCallExpression, goesOn?: ShortCircuit): Value | undefined {
  const { unit, evaluator } = frame;
  const site = siteOf(frame, node);
  if (node.callee.type === 'Super') {
    const { items } = argumentsOf(frame, node.arguments);
    if (!items || !frame.constructing) throw unsupported(node.callee);
    frame.constructing.callSuper(items);
    return variable(frame, 'this');
  }
  // `(0, module.helper)(x)` is how compilers call an import.
  const isDetached =
    node.callee.type === 'SequenceExpression' &&
    node.callee.expressions.length === 2 &&
    node.callee.expressions[0].type === 'Literal';
  const target = isDetached ? (node.callee as ESTree.SequenceExpression).expressions[1] : node.callee;
  if (target.type === 'ChainExpression') throw new Unsupported('calls an optional chain in parentheses');
  const member = target.type === 'MemberExpression' ? holderAndKey(frame, target, goesOn) : undefined;
  if (target.type === 'MemberExpression' && !member) return undefined;
  const [holder = UNDEFINED, key] = member ?? [];

  const isBuiltIn = holder.is === 'virtual' && holder.form !== 'object' && typeof key === 'string' && !isDetached;
  const lookUp = (): Value | undefined =>
    member ? method(frame, siteOf(frame, target), ...member) : link(frame, target, goesOn);
  let callee = isBuiltIn ? undefined : lookUp();
  if (!isBuiltIn && (!callee || (node.optional && !goesOn!(callee)))) return undefined;
  const { items, code } = argumentsOf(frame, node.arguments);
  const known = isBuiltIn && items && callVirtualMethod(frame, site, holder, key, items);
  if (known) return known;
  callee ??= lookUp()!;
  const self = isDetached || holder.is === 'host' ? UNDEFINED : holder;
  if (items) return evaluator.call(frame, site, callee, self, items);
  return unit.temporary(`${toScalar(unit, callee).code}.call(${toScalar(unit, self).code}, ${code})`, 'unknown');
}

/** As `getMember`, but a function that a captured module or class has of its own is taken now, to be inlined. */
function method(frame: Frame, site: string, holder: Value, key: Key): Value {
  if (holder.is === 'captured' && !holder.path && typeof key === 'string' && Object(holder.value) === holder.value) {
    const isOwn = (value: unknown): boolean =>
      typeof Object.getOwnPropertyDescriptor(Object(value), key)?.value === 'function';
    if (isOwn(holder.value)) {
      frame.unit.guard(inputs => isOwn(holder.fetch(inputs)));
      const type = typeof holder.value === 'function' ? holder : undefined;
      return { ...memberOf(holder, key), owner: type };
    }
  }
  return getMember(frame, site, holder, key);
}
