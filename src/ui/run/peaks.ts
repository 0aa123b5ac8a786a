const MOST_POINTS = 256;

/** A series of bounded size. When it is full, neighbours merge and the greater stays, so no peak is lost. */
export class Peaks {
  /** The greatest value in each stretch of `span` along x. Stretches without any are holes. */
  private peaks: (number | undefined)[] = [];
  span = 1;

  add(x: number, value: number): void {
    while (x / this.span >= MOST_POINTS) this.halve();
    const index = Math.floor(x / this.span);
    this.peaks[index] = Math.max(this.peaks[index] ?? -Infinity, value);
  }

  get points(): [x: number, value: number][] {
    return this.peaks.flatMap((peak, index): [number, number][] =>
      peak === undefined ? [] : [[index * this.span, peak]],
    );
  }

  private halve(): void {
    const { points } = this;
    this.peaks = [];
    this.span *= 2;
    for (const [x, value] of points) this.add(x, value);
  }
}
