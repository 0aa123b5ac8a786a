// Names, and the source of functions from outside.
import type * as ESTree from 'estree';
import { LRUCache } from 'lru-cache';
import { captureClosure, hasKnownClosure } from '../closures/closure.js';
import { parse, sourceText } from '../closures/function-source.js';
import type { Unit } from './unit.js';
import { literal, UNDEFINED, Unsupported, type Captured, type Cell, type Scope, type Value } from './values.js';

export type Definition = ESTree.Function | ESTree.ClassExpression;

const parsed = new LRUCache<string, { node?: Definition }>({ max: 4096 });
const CONSTANTS = new Map([
  ['undefined', UNDEFINED],
  ['NaN', literal(NaN)],
  ['Infinity', literal(Infinity)],
]);

/** The variables of a block or function. One that is declared but not yet initialised has no cell. */
export class BlockScope implements Scope {
  private readonly cells = new Map<string, Cell | undefined>();

  constructor(private readonly outer: Scope) {}

  declare(name: string, cell?: Cell): void {
    this.cells.set(name, cell);
  }

  makeConstant(name: string): void {
    const write = (): never => {
      throw new Unsupported(`assigns to the constant "${name}"`);
    };
    this.cells.set(name, { ...this.cells.get(name)!, write });
  }

  has(name: string): boolean {
    return this.cells.has(name);
  }

  lookUp(name: string): Cell | Value {
    if (!this.cells.has(name)) return this.outer.lookUp(name);
    const cell = this.cells.get(name);
    if (!cell) throw new Unsupported(`uses "${name}" before its declaration has run`);
    return cell;
  }
}

/**
 * The syntax of a captured function, class or method, with the scope of its free names. Undefined if it cannot be
 * inlined: it is native, or travels by name and may have state of its own.
 */
export function definitionOf(unit: Unit, fn: Captured): { node: Definition; scope: Scope } | undefined {
  if (typeof fn.value !== 'function') return undefined;
  const isMethod = !hasKnownClosure(fn.value) && fn.owner !== undefined;
  const owner = isMethod ? fn.owner! : fn;
  if (typeof owner.value !== 'function' || !hasKnownClosure(owner.value)) return undefined;
  const { expression, names } = captureClosure(owner.value);
  const text = sourceText(fn.value);
  const node = parseDefinition(text);
  // The methods of a class share its captured variables, one of which another method may fill as a cache.
  if (!node || (isMethod && (!expression.includes(text) || expression.includes('??=')))) return undefined;

  unit.guard(inputs => {
    const [other, otherOwner] = [fn.fetch(inputs), owner.fetch(inputs)];
    if (typeof other !== 'function' || typeof otherOwner !== 'function' || !hasKnownClosure(otherOwner)) return false;
    const closure = captureClosure(otherOwner);
    const isSame = closure.expression === expression && closure.names.join() === names.join();
    return isSame && (!isMethod || sourceText(other) === text);
  });
  const ownName = (isMethod ? parseDefinition(sourceText(owner.value)) : node) as { id?: ESTree.Identifier | null };
  return { node, scope: closureScope(owner, names, ownName?.id?.name) };
}

/** A property that is read at compile time. It must be a plain one, which no getter serves. */
export function memberOf({ value, fetch, path }: Captured, key: string): Captured {
  const read = (holder: unknown): unknown => (holder as Record<string, unknown> | undefined)?.[key];
  return { is: 'captured', value: read(value), fetch: inputs => read(fetch(inputs)), path: path && `${path}.${key}` };
}

function closureScope(owner: Captured, names: string[], ownName: string | undefined): Scope {
  const known = new Map<string, Value>();
  const resolve = (name: string): Value => {
    if (name === ownName) return owner;
    const index = names.indexOf(name);
    if (index < 0) return globalNamed(name);
    const valueIn = (fn: unknown): unknown => captureClosure(fn as object).values[index];
    return { is: 'captured', value: valueIn(owner.value), fetch: inputs => valueIn(owner.fetch(inputs)) };
  };
  return { lookUp: name => known.get(name) ?? known.set(name, resolve(name)).get(name)! };
}

function globalNamed(name: string): Value {
  const constant = CONSTANTS.get(name);
  if (constant) return constant;
  const fetch = (): unknown => (globalThis as Record<string, unknown>)[name];
  const value = fetch();
  if (name === 'eval' || Object(value) !== value) throw new Unsupported(`uses ${name}`);
  return { is: 'captured', value, fetch, path: name };
}

function parseDefinition(text: string): Definition | undefined {
  if (!parsed.has(text)) {
    // A method's text is an expression only inside an object literal.
    const [statement] = (parse(`(${text})`) ?? parse(`({${text}})`))?.body ?? [];
    const outer = (statement as ESTree.ExpressionStatement | undefined)?.expression;
    const node = outer?.type === 'ObjectExpression' ? (outer.properties[0] as ESTree.Property).value : outer;
    parsed.set(text, { node: node as Definition | undefined });
  }
  return parsed.get(text)!.node;
}

/** The nodes below `root`, short of the bodies of inner functions. */
export function* descendants(root: ESTree.Node): Generator<ESTree.Node> {
  const pending = [root];
  for (const node of pending) {
    yield node;
    if (node !== root && node.type.includes('Function')) continue;
    for (const child of Object.values(node).flat() as (ESTree.Node | null)[]) {
      if (typeof child?.type === 'string') pending.push(child);
    }
  }
}

export function namesBoundBy(pattern: ESTree.Pattern | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'AssignmentPattern':
      return namesBoundBy(pattern.left);
    case 'RestElement':
      return namesBoundBy(pattern.argument);
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesBoundBy);
    case 'ObjectPattern':
      return pattern.properties.flatMap(part => namesBoundBy(part.type === 'Property' ? part.value : part));
    default:
      return [];
  }
}
