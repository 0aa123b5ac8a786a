// On a compute thread, `Math.random()` draws from a stream of the partition being computed. So a dataset that is
// computed again, for a second consumer or after a failure, has the same records, and nothing needs to be stored.
import { Random } from '../../random.js';

let current: RandomStream | undefined;
let installed: (() => number) | undefined;

export class RandomStream {
  private generator: Random | undefined;

  /** @param path whole numbers that tell this stream from the others of its seed */
  constructor(
    private readonly seed: number,
    private readonly path: number[],
  ) {}

  /** Serves the draws that `work` makes before it returns. What it leaves to a promise draws at random. */
  during<T>(work: () => T): T {
    const outer = current;
    current = this as RandomStream;
    try {
      return work();
    } finally {
      current = outer;
    }
  }

  /** The same items. Whatever is drawn to make them comes from this stream. */
  serving<T>(items: Iterable<T>): Iterable<T> {
    const iterator = items[Symbol.iterator]();
    const next = (): IteratorResult<T> => iterator.next();
    return { [Symbol.iterator]: () => ({ next: () => this.during(next), return: iterator.return?.bind(iterator) }) };
  }

  next(): number {
    return (this.generator ??= this.open()).next();
  }

  /** Most streams are never drawn from, so this waits for the first draw. */
  private open(): Random {
    let generator = new Random(this.seed);
    for (const branch of this.path) generator = new Random(generator.below(2 ** 53), branch);
    return generator;
  }
}

/** Runs work that a recomputation would not repeat, such as loading a module, so that it takes no draw from a stream. */
export function outsideStream<T>(work: () => T): T {
  const outer = current;
  current = undefined;
  try {
    return work();
  } finally {
    current = outer;
  }
}

export function installRepeatableRandom(): void {
  const original = Math.random;
  if (original === installed) return;
  Math.random = installed = function random(): number {
    return current ? current.next() : original();
  };
}
