// The syntax tree of a function, for the analyses that look at how it uses its values.
import { createRequire } from 'node:module';
import type * as ESTree from 'estree';
import { parentsIn, parse } from './function-source.js';

const require = createRequire(import.meta.url);

export interface FunctionSyntax {
  /** The function itself, unless it is a class or a method. */
  root: ESTree.Function | undefined;
  /** Every node but the outermost, with the node that holds it. */
  parents: Map<ESTree.Node, ESTree.Node>;
  /** Each mention of a name that the function does not declare. */
  freeNames: ESTree.Identifier[];
  /** Where the variable of a declaration or a parameter is mentioned, other than to initialise it. */
  mentionsOf(declared: ESTree.Identifier): ESTree.Identifier[];
  declarationOf(mention: ESTree.Identifier): ESTree.Identifier | undefined;
}

/** @param expression the text of a function, as it is shipped */
export function syntaxOf(expression: string): FunctionSyntax | undefined {
  const program = parse(`(${expression})`);
  if (!program) return undefined;
  const { analyze } = require('eslint-scope') as typeof import('eslint-scope');
  const scopes = analyze(program, { ecmaVersion: 2022, sourceType: 'module', fallback: 'iteration' });
  const variables = scopes.scopes.flatMap(scope => scope.variables);
  const outer = (program.body[0] as ESTree.ExpressionStatement).expression;
  return {
    root: isFunction(outer) ? outer : undefined,
    parents: parentsIn(program),
    freeNames: scopes.globalScope!.through.map(reference => reference.identifier as ESTree.Identifier),
    declarationOf: mention =>
      variables.find(({ references }) => references.some(({ identifier }) => identifier === mention))?.identifiers[0],
    mentionsOf(declared) {
      const references = variables.find(variable => variable.identifiers.includes(declared))?.references ?? [];
      return references.map(({ identifier }) => identifier as ESTree.Identifier).filter(other => other !== declared);
    },
  };
}

export function isFunction(node: ESTree.Node | undefined): node is ESTree.Function {
  return node !== undefined && /^(ArrowFunctionExpression|FunctionExpression|FunctionDeclaration)$/.test(node.type);
}

/** The `name` of `object.name` or `object['name']`. */
export function memberName({ computed, property }: ESTree.MemberExpression): string | undefined {
  if (!computed) return property.type === 'Identifier' ? property.name : undefined;
  return property.type === 'Literal' ? String(property.value) : undefined;
}

/** The `Promise.all` of `Promise.all(...)`. */
export function staticCallee(node: ESTree.Node | undefined): string | undefined {
  const callee = node?.type === 'CallExpression' ? node.callee : undefined;
  if (callee?.type !== 'MemberExpression' || callee.object.type !== 'Identifier') return undefined;
  return `${callee.object.name}.${memberName(callee)}`;
}

/** The node, and then all that hold it, from the inside out. */
export function* enclosing({ parents }: FunctionSyntax, node: ESTree.Node): Generator<ESTree.Node> {
  for (let part: ESTree.Node | undefined = node; part; part = parents.get(part)) yield part;
}
