import { createRequire } from 'node:module';
import type * as ESTree from 'estree';
import { LRUCache } from 'lru-cache';

/** The name that stands for a class's parent in its shipped source. */
export const PARENT_CLASS = '$parentClass';

/** The free name that `import` becomes in an `import()`. */
export const DYNAMIC_IMPORT = '$import';

/** What a function's text says about it. */
export interface FunctionSource {
  /** An expression that evaluates to the function. */
  expression: string;
  /** From each of these offsets of the expression on, it is so many characters ahead of the function's text. */
  shifts: [offset: number, ahead: number][];
  /** What it passes to `import()` and `require()`, with undefined for what it computes. */
  specifiers: (string | undefined)[];
  /** Each free name, with the members read from it if it is only ever used as `name.member`. */
  free: Map<string, string[] | undefined>;
  /** The members read from the first parameter, or undefined if it is used in any other way. */
  parameterMembers: string[] | undefined;
  /** Whether it is a class whose instances have #private members of any kind, methods included. */
  hasPrivateFields: boolean;
  /** Whether some of those members hold values. */
  hasPrivateValues: boolean;
  /** Why the function cannot run elsewhere, and what to do about it. */
  obstacle?: string;
}

type Span = { start: number; end: number };
type Syntax = ESTree.Node & Span;

const require = createRequire(import.meta.url);
const analysed = new LRUCache<string, FunctionSource>({ max: 4096 });

export function sourceText(fn: object): string {
  return Function.prototype.toString.call(fn);
}

/** The functions that have been analysed of late, by their text. */
export function analysedFunctions(): Iterable<[string, FunctionSource]> {
  return analysed.entries();
}

/** Where a place in the expression is in the function's own text. */
export function offsetInText({ shifts }: FunctionSource, offset: number): number {
  return Math.max(0, offset - (shifts.findLast(([from]) => from <= offset) ?? shifts[0])[1]);
}

/** Parses a function, once for each distinct text. */
export function analyseFunction(fn: object): FunctionSource {
  const text = sourceText(fn);
  let source = analysed.get(text);
  if (!source) analysed.set(text, (source = analyse(text)));
  return source;
}

export function parse(code: string): ESTree.Program | undefined {
  const acorn = require('acorn') as typeof import('acorn');
  try {
    return acorn.parse(code, { ecmaVersion: 'latest', sourceType: 'module', ranges: true }) as ESTree.Program;
  } catch {
    return undefined;
  }
}

function analyse(text: string): FunctionSource {
  // A method's text, such as `area() {}`, is an expression only inside an object literal.
  for (const expression of [`(${text})`, `({${text}})`]) {
    const program = parse(expression);
    if (program) return describe(program, expression);
  }
  const obstacle = text.endsWith('{ [native code] }')
    ? 'is native code; import it inside the function, or from a module that calls shipByReference()'
    : 'cannot stand alone (it uses super, a private field or sloppy-mode syntax); write it as a plain function';
  const free = new Map<string, undefined>();
  return {
    expression: '',
    shifts: [],
    specifiers: [],
    free,
    parameterMembers: undefined,
    hasPrivateFields: false,
    hasPrivateValues: false,
    obstacle,
  };
}

function describe(program: ESTree.Program, code: string): FunctionSource {
  const { analyze } = require('eslint-scope') as typeof import('eslint-scope');
  const scopes = analyze(program, { ecmaVersion: 2022, sourceType: 'module', fallback: 'iteration' });
  const parents = parentsIn(program);
  const outer = (program.body[0] as ESTree.ExpressionStatement).expression;
  const isMethod = outer.type === 'ObjectExpression';
  const root = isMethod ? (outer.properties[0] as ESTree.Property).value : outer;
  const privateMembers = root.type === 'ClassExpression' ? root.body.body.filter(isPrivateInstanceMember) : [];
  const rewrites = root.type === 'ClassExpression' ? classRewrites(root) : [];
  if (isMethod) rewrites.push([(outer.properties[0] as ESTree.Property).key as Syntax, '"method"']);
  const survives = (node: unknown): boolean =>
    !rewrites.some(([span]) => span.start <= (node as Span).start && (node as Span).end <= span.end);

  let obstacle = lexicalObstacle(root, parents);
  const uses = new Map<string, ESTree.Node[]>();
  for (const reference of scopes.globalScope!.through) {
    const identifier = reference.identifier as ESTree.Identifier;
    if (!survives(identifier) || identifier.name === 'undefined') continue;
    uses.set(identifier.name, [...(uses.get(identifier.name) ?? []), identifier]);
    const use = parents.get(identifier);
    const fillsCache = use?.type === 'AssignmentExpression' && use.operator === '??=';
    if (reference.isWrite() && !fillsCache && !redefinesItself(root, identifier)) {
      obstacle ??=
        `assigns to the captured variable "${identifier.name}", of which every task has its own copy; ` +
        'use an accumulator or a reduce';
    }
  }
  if (uses.has('arguments')) obstacle ??= 'uses the `arguments` of an outer function; copy them to a const first';

  for (const node of parents.keys() as Iterable<Syntax>) {
    if (node.type !== 'ImportExpression' || !survives(node)) continue;
    rewrites.push([{ start: node.start, end: node.start + 'import'.length }, DYNAMIC_IMPORT]);
    uses.set(DYNAMIC_IMPORT, [node]);
  }
  const { expression, shifts } = rewritten(code, rewrites, isMethod);

  let parameterMembers: string[] | undefined;
  if (root.type === 'ArrowFunctionExpression' || root.type === 'FunctionExpression') {
    const variables = scopes.acquire(root, true)!.set;
    const usesOf = (name: string): ESTree.Node[] =>
      (variables.get(name)?.references ?? []).map(reference => reference.identifier as ESTree.Node);
    if (usesOf('arguments').length === 0) parameterMembers = membersOfParameter(root.params[0], usesOf, parents);
  }

  return {
    expression,
    shifts,
    specifiers: [...parents.keys()].flatMap(specifierOf),
    free: new Map([...uses].map(([name, identifiers]) => [name, membersRead(identifiers, parents)])),
    parameterMembers,
    hasPrivateFields: privateMembers.length > 0,
    hasPrivateValues: privateMembers.some(member => member.type === 'PropertyDefinition'),
    obstacle,
  };
}

/** @param code the function's text in parentheses, or for a method in an object literal in parentheses */
function rewritten(
  code: string,
  rewrites: [Span, string][],
  isMethod: boolean,
): Pick<FunctionSource, 'expression' | 'shifts'> {
  const opening = isMethod ? '({'.length : '('.length;
  let expression = isMethod ? '(({ value, get, set }) => value ?? get ?? set)(Object.getOwnPropertyDescriptor(' : '';
  const shifts: FunctionSource['shifts'] = [[0, expression.length + opening]];
  let copied = 0;
  for (const [span, replacement] of rewrites.sort(([a], [b]) => a.start - b.start)) {
    expression += code.slice(copied, span.start) + replacement;
    copied = span.end;
    shifts.push([expression.length, expression.length - copied + opening]);
  }
  return { expression: expression + code.slice(copied) + (isMethod ? ', "method"))' : ''), shifts };
}

/** Helpers that compilers emit choose their implementation at the first call: `keys = …; return keys(object)`. */
function redefinesItself(root: ESTree.Node, written: ESTree.Identifier): boolean {
  if (root.type !== 'FunctionExpression' || root.body.body.length !== 2) return false;
  const [first, last] = root.body.body;
  const assignment = first.type === 'ExpressionStatement' ? first.expression : undefined;
  const call = last.type === 'ReturnStatement' ? last.argument : undefined;
  if (assignment?.type !== 'AssignmentExpression' || call?.type !== 'CallExpression') return false;
  return assignment.left === written && call.callee.type === 'Identifier' && call.callee.name === written.name;
}

function specifierOf(node: ESTree.Node): FunctionSource['specifiers'] {
  const isRequire =
    node.type === 'CallExpression' && node.callee.type === 'Identifier' && node.callee.name === 'require';
  const argument = isRequire ? node.arguments[0] : node.type === 'ImportExpression' ? node.source : undefined;
  if (argument?.type === 'Literal') return [String(argument.value)];
  if (argument?.type === 'TemplateLiteral' && argument.expressions.length === 0) return [argument.quasis[0].value.raw];
  return argument ? [undefined] : [];
}

export function parentsIn(root: ESTree.Node): Map<ESTree.Node, ESTree.Node> {
  const parents = new Map<ESTree.Node, ESTree.Node>();
  const pending = [root];
  for (const node of pending) {
    for (const child of Object.values(node).flat() as (ESTree.Node | null)[]) {
      if (typeof child?.type !== 'string') continue;
      parents.set(child, node);
      pending.push(child);
    }
  }
  return parents;
}

/** A class's parent and static values travel as values, so the code that made them must not run again. */
function classRewrites(node: ESTree.ClassExpression): [Span, string][] {
  const rewrites: [Span, string][] = node.superClass ? [[node.superClass as Syntax, PARENT_CLASS]] : [];
  for (const member of node.body.body) {
    const isStaticValue = member.type === 'PropertyDefinition' && member.static && !isPrivate(member);
    if (isStaticValue || member.type === 'StaticBlock') rewrites.push([member as Syntax, ';']);
  }
  return rewrites;
}

function isPrivate(member: ESTree.MethodDefinition | ESTree.PropertyDefinition): boolean {
  return member.key.type === 'PrivateIdentifier';
}

function isPrivateInstanceMember(member: ESTree.ClassBody['body'][number]): boolean {
  return member.type !== 'StaticBlock' && !member.static && isPrivate(member);
}

/** Finds a use of the surrounding code that is not a variable, and so cannot be captured. */
function lexicalObstacle(root: ESTree.Node, parents: Map<ESTree.Node, ESTree.Node>): string | undefined {
  for (const node of parents.keys()) {
    if (node.type === 'MetaProperty' && node.meta.name === 'import') {
      return 'uses import.meta; copy what it needs to a const first';
    }
    if (node.type !== 'ThisExpression' || root.type !== 'ArrowFunctionExpression') continue;
    let owner = parents.get(node);
    while (owner && !/^(Function(Expression|Declaration)|ClassBody)$/.test(owner.type)) owner = parents.get(owner);
    if (!owner) return 'uses the `this` of its surroundings; copy what it needs to a const first';
  }
  return undefined;
}

function membersRead(identifiers: ESTree.Node[], parents: Map<ESTree.Node, ESTree.Node>): string[] | undefined {
  const members = new Set<string>();
  for (const identifier of identifiers) {
    const use = parents.get(identifier);
    if (use?.type !== 'MemberExpression' || use.object !== identifier) return undefined;
    if (!use.computed && use.property.type === 'Identifier') members.add(use.property.name);
    else if (use.property.type === 'Literal') members.add(String(use.property.value));
    else return undefined;
  }
  return [...members];
}

function membersOfParameter(
  parameter: ESTree.Pattern | undefined,
  usesOf: (name: string) => ESTree.Node[],
  parents: Map<ESTree.Node, ESTree.Node>,
): string[] | undefined {
  if (!parameter) return [];
  if (parameter.type === 'Identifier') return membersRead(usesOf(parameter.name), parents);
  if (parameter.type !== 'ObjectPattern') return undefined;
  const members: string[] = [];
  for (const property of parameter.properties) {
    if (property.type !== 'Property' || property.computed || property.key.type !== 'Identifier') return undefined;
    members.push(property.key.name);
  }
  return members;
}
