const FIRST_WINDOW_BYTES = 1 << 16;

/** Serves small reads of a distant file from few fetches. They grow, so a look at a header stays cheap. */
export class ReadAhead {
  private window: Uint8Array = new Uint8Array(0);
  private start = 0;

  constructor(
    private readonly end: number,
    private readonly largestFetch: number,
    private readonly fetch: (offset: number, length: number) => Uint8Array,
  ) {}

  /** Fills some of `into`, and gives the count, which is 0 only at the end. */
  read(into: Uint8Array, position: number): number {
    if (position >= this.end || into.length === 0) return 0;
    if (position < this.start || position >= this.start + this.window.length) {
      const wanted = Math.max(FIRST_WINDOW_BYTES, 4 * this.window.length, into.length);
      this.window = this.fetch(position, Math.min(wanted, this.largestFetch, this.end - position));
      this.start = position;
    }
    const part = this.window.subarray(position - this.start, position - this.start + into.length);
    into.set(part);
    return part.length;
  }

  /** Consecutive pieces. Throws if the file ends too soon. */
  readParts(offset: number, sizes: readonly number[]): Uint8Array[] {
    let position = offset;
    return sizes.map(size => {
      const part = new Uint8Array(size);
      for (let done = 0; done < size;) {
        const count = this.read(part.subarray(done), position);
        if (count === 0) throw new Error(`the file ends at byte ${position}, too soon`);
        done += count;
        position += count;
      }
      return part;
    });
  }
}
