// What a function's text says about promises: whether it makes them, and whether it expects them as records.
import { types } from 'node:util';
import type * as ESTree from 'estree';
import { LRUCache } from 'lru-cache';
import { captureClosure, isRevived } from './closure.js';
import { sourceText } from './function-source.js';
import { enclosing, isFunction, memberName, staticCallee, syntaxOf, type FunctionSyntax } from './syntax.js';

const MAKES_PROMISES = /\bPromise\b|\.then\(|(?<![.\w])fetch\(/;
const MAY_HANDLE_PROMISES = /\b(then|catch|finally|allSettled|race)\b|\bPromise\.any\b/;

const handlers = new LRUCache<string, boolean>({ max: 4096 });

/** A guess at whether a shipped function returns promises. It decides only how early a task prepares for them. */
export function promiseOutlook(fn: object): 'likely' | 'possible' | 'unlikely' {
  if (types.isAsyncFunction(fn)) return 'likely';
  if (!isRevived(fn)) return 'possible';
  const { expression, values } = captureClosure(fn);
  if (MAKES_PROMISES.test(expression) || values.some(types.isAsyncFunction)) return 'likely';
  return values.some(value => Object(value) === value) ? 'possible' : 'unlikely';
}

/** Whether a function waits for anything at all. */
export function mayAwait(fn: object): boolean {
  return types.isAsyncFunction(fn) || /\b(await|Promise)\b|\.(then|catch|finally)\(/.test(sourceText(fn));
}

/**
 * Whether a function does something with its records that only works on promises: it calls `then` on them, passes
 * them to `Promise.allSettled`, or catches their rejections. A plain `await` works on their values just as well.
 */
export function handlesPromises(text: string): boolean {
  if (!MAY_HANDLE_PROMISES.test(text)) return false;
  if (!handlers.has(text)) handlers.set(text, findHandler(syntaxOf(text)));
  return handlers.get(text)!;
}

function findHandler(syntax: FunctionSyntax | undefined): boolean {
  if (!syntax?.root) return false;
  const mentions = (pattern: ESTree.Node | undefined): ESTree.Node[] =>
    pattern?.type === 'Identifier' ? syntax.mentionsOf(pattern) : [];
  // The expressions that are a record, or a list of records.
  const records = new Set(syntax.root.params.flatMap(mentions));
  for (const node of records) {
    if (isHandled(syntax, node)) return true;
    for (const next of flowsInto(syntax, node, mentions)) records.add(next);
  }
  return false;
}

function isHandled(syntax: FunctionSyntax, records: ESTree.Node): boolean {
  const use = syntax.parents.get(records)!;
  if (use.type === 'MemberExpression') {
    const call = syntax.parents.get(use)!;
    return (
      call.type === 'CallExpression' && call.callee === use && /^(then|catch|finally)$/.test(memberName(use) ?? '')
    );
  }
  if (use.type !== 'AwaitExpression') return /^Promise\.(allSettled|any|race)$/.test(staticCallee(use) ?? '');
  return [...enclosing(syntax, use)].some(part => {
    const holder = syntax.parents.get(part);
    return holder?.type === 'TryStatement' && holder.block === part && holder.handler;
  });
}

function flowsInto(
  { parents }: FunctionSyntax,
  records: ESTree.Node,
  mentions: (pattern: ESTree.Node | undefined) => ESTree.Node[],
): ESTree.Node[] {
  const use = parents.get(records)!;
  switch (use.type) {
    case 'SpreadElement':
    case 'ArrayExpression':
      return [use];
    case 'VariableDeclarator':
      return mentions(use.id);
    case 'ForOfStatement':
      return use.left.type === 'VariableDeclaration' && !use.await ? mentions(use.left.declarations[0].id) : [];
    case 'CallExpression': {
      if (!/^(Array\.from|Promise\.all)$/.test(staticCallee(use) ?? '')) return [];
      const [, callback] = use.arguments;
      return isFunction(callback) ? mentions(callback.params[0]) : [use];
    }
    case 'MemberExpression': {
      if (use.object !== records) return [];
      const call = parents.get(use)!;
      if (call.type !== 'CallExpression' || call.callee !== use) return use.computed ? [use] : [];
      const [callback] = call.arguments;
      return isFunction(callback) ? mentions(callback.params[0]) : [];
    }
    default:
      return [];
  }
}
