import { InputError } from '../../errors.js';
import { refusePromise } from '../../rdd/operators/promises.js';
import { privateCopy } from '../storage/private-copy.js';
import type { Aggregators } from './options.js';

export function zerosOf<A>(aggregators: Aggregators<A>): A {
  const zeros = {} as A;
  for (const name in aggregators) zeros[name] = privateCopy(aggregators[name].zero);
  return zeros;
}

export function addTo<A, Name extends keyof A>(
  totals: A,
  aggregators: Aggregators<A>,
  name: Name,
  addend: A[Name],
): void {
  if (!Object.hasOwn(aggregators, name)) throw new InputError(`pregel(): there is no aggregator "${String(name)}"`);
  totals[name] = refusePromise(aggregators[name].merge(totals[name], addend));
}

/** Merges the partitions' totals in order. */
export function sumOf<A>(aggregators: Aggregators<A>, shares: A[]): A {
  const totals = zerosOf(aggregators);
  for (const share of shares) for (const name in aggregators) addTo(totals, aggregators, name, share[name]);
  return totals;
}
