// Generates a loop around a user's functions, from their own text.
//
// The method is partial evaluation with escape analysis. The operator writes the loop and hands each function virtual
// records whose fields are column reads. The function's syntax is then run on those: whatever is known at compile
// time is folded away, helpers and methods are inlined, and the rest is written out. An object that reaches code which
// cannot be followed is allocated after all, so nearly any function compiles, and always to the same results.
import { LRUCache } from 'lru-cache';
import { messageOf } from '../../errors.js';
import { call, inline } from './calls.js';
import { evaluate } from './expressions.js';
import type { Evaluator, Frame } from './frame.js';
import { bind } from './patterns.js';
import { BlockScope, definitionOf } from './scope.js';
import { execute } from './statements.js';
import { Findings, Unit } from './unit.js';
import { UNDEFINED, Unsupported, type Captured, type Value } from './values.js';

/** The same text may capture other helpers, or values of other types. */
const MOST_VARIANTS = 16;
const MOST_PASSES = 64;

const evaluator: Evaluator = { evaluate, execute, bind, call };

export interface Loop<Inputs, Plan> {
  /** What the generator found out that its caller needs, such as the layout of the results. */
  plan: Plan;
  source: string;
  /** The loop over the given inputs, as a function of the range that it is to cover. */
  open(inputs: Inputs): (first: number, stop: number) => void;
}

/** A loop, or the reason why the general path has to serve. */
export type Compiled<Inputs, Plan> = Loop<Inputs, Plan> | { obstacle: string };

interface Variant {
  guards: Unit['guards'];
  compiled: Compiled<never, unknown>;
}

const variants = new LRUCache<string, Variant[]>({ max: 1024 });

/**
 * The loop that `generate` writes, which may use `$first` and `$stop`. It is kept, so that later rounds start warm.
 * @param key names all that decides the code, other than the user's functions
 * @param inputs what `generate` may look at. Its code must take them through `unit.bind`.
 */
export function compile<Inputs, Plan>(
  key: string,
  inputs: Inputs,
  generate: (unit: Unit, inputs: Inputs) => Plan,
): Compiled<Inputs, Plan> {
  const known = variants.get(key) ?? [];
  let variant = known.find(({ guards }) => guards.every(holds => holds(inputs as never)));
  if (!variant) {
    variant = generateVariant(unit => generate(unit, inputs));
    variants.set(key, [variant, ...known.slice(0, MOST_VARIANTS - 1)]);
  }
  return variant.compiled as Compiled<Inputs, Plan>;
}

function generateVariant(generate: (unit: Unit) => unknown): Variant {
  const findings = new Findings();
  // A finding rests on what its pass saw, so the guards of all passes count.
  const guards: Unit['guards'] = [];
  for (let pass = 1; ; pass++) {
    const unit = new Unit(findings, guards);
    try {
      const plan = generate(unit);
      if (!unit.isStale) return { guards, compiled: link(unit, plan) };
      if (pass === MOST_PASSES) throw new Unsupported('is too intricate to compile');
    } catch (error) {
      const obstacle =
        error instanceof Unsupported ? error.message : `met a fault of the compiler: ${messageOf(error)}`;
      if (!unit.isStale || pass === MOST_PASSES) return { guards, compiled: { obstacle } };
    }
  }
}

let loopsMade = 0;

function link({ bindings, lines }: Unit, plan: unknown): Loop<never, unknown> {
  const constants = bindings.map(
    ({ name, kind }, at) => `const ${name} = ${kind === 'number' ? '+' : ''}$bound[${at}];`,
  );
  const source = ["'use strict';", ...constants, ...lines].join('\n');
  // V8 would let identical texts share what it has learnt of their types.
  const loop = new Function('$bound', '$first', '$stop', `${source}\n//# sourceURL=compiled/loop-${loopsMade++}`);
  const fetches = bindings.map(({ fetch }) => fetch);
  return {
    plan,
    source,
    open(inputs) {
      const bound = fetches.map(fetch => fetch(inputs));
      return (first, stop) => void loop(bound, first, stop);
    },
  };
}

/** One of the inputs, as the compiler sees it. */
export function captured<Inputs>(inputs: Inputs, fetch: (inputs: Inputs) => unknown): Captured {
  return { is: 'captured', value: fetch(inputs), fetch };
}

/** Writes a call of one of the user's functions into the loop. A native one, such as `Math.min`, is called as it is. */
export function apply(unit: Unit, site: string, fn: Captured, args: Value[]): Value {
  const scope = new BlockScope({ lookUp: () => UNDEFINED });
  const frame: Frame = { unit, evaluator, path: site, scope, callers: [], targets: [], returns() {} };
  const { node, scope: closure } = definitionOf(unit, fn) ?? {};
  if (!node || node.type === 'ClassExpression') return call(frame, site, fn, UNDEFINED, args);
  return inline(frame, { site, node, scope: closure!, self: UNDEFINED, args });
}
