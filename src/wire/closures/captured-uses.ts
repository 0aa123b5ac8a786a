// What a function does with each value that it captures, as far as its text tells.
import type * as ESTree from 'estree';
import { LRUCache } from 'lru-cache';
import { enclosing, isFunction, memberName, staticCallee, syntaxOf, type FunctionSyntax } from './syntax.js';

/** What becomes of an expression's value. It is `returned` if the function that is being analysed returns it. */
export type Fate = 'discarded' | 'returned' | 'used';

/** One mention of a captured variable. */
export type CapturedUse = {
  name: string;
  /** The members that lead from the variable to the value that is used. Undefined stands for `[key]` or `.get(key)`. */
  path: (string | undefined)[];
  /** How many members down the first value is that may be changed, here or by whatever it is handed to. */
  exposedAt: number;
} & (
  | { kind: 'assign' | 'mutate'; fate: Fate }
  /** By identity: with the value itself, or with its keys or items. The other side may be a part of a parameter. */
  | { kind: 'compare' | 'look up'; withParameter: boolean; servesWrites: boolean }
  /** It `servesWrites` if it decides nothing but what is written to the same variable. */
  | { kind: 'read' | 'call'; servesWrites: boolean }
);

/** A variable with the members that are taken from it, and the method that is called on the last, if any. */
interface Access {
  path: CapturedUse['path'];
  node: ESTree.Node;
  method?: { name: string | undefined; argument: ESTree.Node | undefined };
}

const MUTATORS = /^(push|unshift|add|set)$/;
const SEARCHES = /^(has|includes|indexOf|lastIndexOf)$/;

const known = new LRUCache<string, CapturedUse[]>({ max: 4096 });

export function capturedUses(expression: string): CapturedUse[] {
  let uses = known.get(expression);
  if (!uses) {
    const syntax = syntaxOf(expression);
    known.set(expression, (uses = syntax?.freeNames.map(mention => useOf(syntax, mention)) ?? []));
  }
  return uses;
}

function useOf(syntax: FunctionSyntax, mention: ESTree.Identifier): CapturedUse {
  const access = accessFrom(syntax, mention);
  const { path, node, method } = access;
  const common = { name: mention.name, path, exposedAt: exposureOf(syntax, access) };
  const write = writeAt(syntax, access);
  if (write) return { ...common, kind: method ? 'mutate' : 'assign', fate: fateOfWrite(syntax, write) };

  const servesWrites = onlyServesWrites(syntax, mention, mention.name);
  const isLookUp = method ? SEARCHES.test(method.name ?? '') : isGet(node);
  if (isLookUp) {
    const withParameter = isParameterPart(syntax, method?.argument ?? (node as ESTree.CallExpression).arguments[0]);
    return { ...common, path: method ? path : path.slice(0, -1), kind: 'look up', withParameter, servesWrites };
  }
  const other = method ? undefined : comparedWith(syntax, node);
  if (other) return { ...common, kind: 'compare', withParameter: isParameterPart(syntax, other), servesWrites };
  return { ...common, kind: method ? 'call' : 'read', servesWrites };
}

function isGet(node: ESTree.Node): boolean {
  return node.type === 'CallExpression' && node.callee.type === 'MemberExpression' && memberName(node.callee) === 'get';
}

function accessFrom({ parents }: FunctionSyntax, start: ESTree.Node): Access {
  const path: Access['path'] = [];
  for (let node = start; ;) {
    const member = parents.get(node)!;
    if (member.type === 'ChainExpression') {
      node = member;
      continue;
    }
    if (member.type !== 'MemberExpression' || member.object !== node) return { path, node };
    const call = parents.get(member)!;
    const isCalled = call.type === 'CallExpression' && call.callee === member;
    if (isCalled && !isGet(call)) {
      return { path, node: call, method: { name: memberName(member), argument: call.arguments[0] } };
    }
    path.push(isCalled ? undefined : memberName(member));
    node = isCalled ? call : member;
  }
}

/** The expression that changes what is accessed, if one does. */
function writeAt(syntax: FunctionSyntax, { path, node, method }: Access): ESTree.Node | undefined {
  if (method) return MUTATORS.test(method.name ?? '') ? node : undefined;
  const use = syntax.parents.get(node)!;
  if (use.type === 'CallExpression') {
    return staticCallee(use) === 'Object.assign' && use.arguments[0] === node ? use : undefined;
  }
  return path.length > 0 && isTarget(syntax, node) ? use : undefined;
}

function isTarget({ parents }: FunctionSyntax, node: ESTree.Node): boolean {
  const use = parents.get(node)!;
  if (/^(Assignment(Expression|Pattern)|For(In|Of)Statement)$/.test(use.type)) return Reflect.get(use, 'left') === node;
  if (use.type === 'UnaryExpression') return use.operator === 'delete';
  if (use.type === 'Property') return use.value === node && parents.get(use)!.type === 'ObjectPattern';
  return /^(UpdateExpression|ArrayPattern|RestElement)$/.test(use.type);
}

function fateOfWrite(syntax: FunctionSyntax, write: ESTree.Node): Fate {
  // As in `(groups[key] ??= []).push(record)` and `totals.set(a, 1).set(b, 2)`.
  const further = writeAt(syntax, accessFrom(syntax, write));
  if (further) return fateOfWrite(syntax, further);
  const fate = fateOf(syntax, write);
  // Nobody wants the length that `push` gives, though an arrow function returns it.
  return fate === 'returned' && write.type === 'CallExpression' ? 'discarded' : fate;
}

function fateOf(syntax: FunctionSyntax, node: ESTree.Node): Fate {
  const use = syntax.parents.get(node)!;
  switch (use.type) {
    case 'ExpressionStatement':
      return 'discarded';
    case 'UnaryExpression':
      return use.operator === 'void' ? 'discarded' : 'used';
    case 'ChainExpression':
      return fateOf(syntax, use);
    case 'SequenceExpression':
      return use.expressions.at(-1) === node ? fateOf(syntax, use) : 'discarded';
    case 'LogicalExpression':
      return use.right === node ? fateOf(syntax, use) : 'used';
    case 'ConditionalExpression':
      return use.test === node ? 'used' : fateOf(syntax, use);
    case 'ReturnStatement':
    case 'ArrowFunctionExpression': {
      const owner = [...enclosing(syntax, use)].find(isFunction)!;
      if (owner === syntax.root) return 'returned';
      const call = syntax.parents.get(owner);
      const callee = call?.type === 'CallExpression' ? call.callee : undefined;
      return callee?.type === 'MemberExpression' && memberName(callee) === 'forEach' ? 'discarded' : 'used';
    }
    default:
      return 'used';
  }
}

function onlyServesWrites(syntax: FunctionSyntax, mention: ESTree.Node, name: string, aliases = 0): boolean {
  const writes = syntax.freeNames.flatMap(other =>
    other.name === name ? (writeAt(syntax, accessFrom(syntax, other)) ?? []) : [],
  );
  if (writes.length === 0) return false;
  const onlyWrites = (node: ESTree.Node | null | undefined): boolean => {
    if (!node || writes.includes(node)) return true;
    if (node.type === 'BlockStatement') return node.body.every(onlyWrites);
    if (node.type === 'IfStatement') return onlyWrites(node.consequent) && onlyWrites(node.alternate);
    return node.type === 'ExpressionStatement' && onlyWrites(node.expression);
  };
  return [...enclosing(syntax, mention)].some(part => {
    if (writes.includes(part)) return true;
    const holder = syntax.parents.get(part);
    if (holder?.type === 'IfStatement') return holder.test === part && onlyWrites(holder);
    if (holder?.type !== 'VariableDeclarator' || holder.id.type !== 'Identifier' || aliases > 1) return false;
    const mentions = syntax.mentionsOf(holder.id);
    return mentions.length > 0 && mentions.every(alias => onlyServesWrites(syntax, alias, name, aliases + 1));
  });
}

function comparedWith({ parents }: FunctionSyntax, node: ESTree.Node): ESTree.Node | undefined {
  const use = parents.get(node)!;
  if (use.type === 'SwitchCase') return (parents.get(use) as ESTree.SwitchStatement).discriminant;
  let sides: ESTree.Node[] = [];
  if (use.type === 'BinaryExpression' && /^[=!]==?$/.test(use.operator)) sides = [use.left, use.right];
  if (use.type === 'CallExpression' && staticCallee(use) === 'Object.is') sides = use.arguments;
  const other = sides.find(side => side !== node);
  const isPrimitive = other?.type === 'Literal' || (other?.type === 'Identifier' && other.name === 'undefined');
  return isPrimitive ? undefined : other;
}

/** Whether an expression is a parameter of the function, or a member of one. */
function isParameterPart(syntax: FunctionSyntax, node: ESTree.Node | undefined): boolean {
  if (node?.type === 'ChainExpression') return isParameterPart(syntax, node.expression);
  if (node?.type === 'MemberExpression') return isParameterPart(syntax, node.object);
  const declared = node?.type === 'Identifier' ? syntax.declarationOf(node) : undefined;
  const parameters: ESTree.Node[] = syntax.root?.params ?? [];
  return declared !== undefined && [...enclosing(syntax, declared)].some(part => parameters.includes(part));
}

function exposureOf(syntax: FunctionSyntax, { path, node, method }: Access, aliases = 0): number {
  if (method) return SEARCHES.test(method.name ?? '') ? Infinity : path.length;
  const use = syntax.parents.get(node)!;
  if (isTarget(syntax, node) || use.type === 'TaggedTemplateExpression') return Math.max(0, path.length - 1);
  if (use.type === 'BinaryExpression' || use.type === 'UnaryExpression') return Infinity;
  if (Reflect.get(use, 'test') === node) return Infinity;
  if (use.type !== 'VariableDeclarator' || use.id.type !== 'Identifier' || aliases > 1) return path.length;
  const further = syntax.mentionsOf(use.id).map(alias => exposureOf(syntax, accessFrom(syntax, alias), aliases + 1));
  return path.length + Math.min(...further);
}
