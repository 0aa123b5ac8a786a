const BUCKETS = 4096;

/**
 * Vertices in rough order of distance, as delta-stepping wants them. Near ones are in buckets of equal width, which
 * cost O(1). Those beyond the last bucket wait in a heap, so no spread of weights makes the queue slow.
 */
export class BucketQueue {
  /** The array of an empty bucket is not its own. */
  private readonly buckets = new Array<Int32Array>(BUCKETS).fill(new Int32Array(0));
  private readonly sizes = new Int32Array(BUCKETS);
  /** The distance at which bucket 0 begins, and the first bucket that may hold anything. */
  private base = 0;
  private first = BUCKETS;
  private readonly farDistances: number[] = [];
  private readonly farVertices: number[] = [];
  /** The array of the bucket that was taken last, and those that are free for new buckets. */
  private taken: Int32Array | undefined;
  private readonly spares: Int32Array[] = [];

  constructor(readonly width: number) {}

  /** About the least distance in the queue, or Infinity if it is empty. */
  get nearest(): number {
    while (this.first < BUCKETS && this.sizes[this.first] === 0) this.first++;
    return this.first < BUCKETS ? this.base + this.first * this.width : (this.farDistances[0] ?? Infinity);
  }

  push(vertex: number, distance: number): void {
    const offset = (distance - this.base) / this.width;
    if (!(offset < BUCKETS)) return this.pushFar(vertex, distance);
    const bucket = offset > 0 ? offset | 0 : 0;
    const size = this.sizes[bucket]++;
    if (size === 0 || size === this.buckets[bucket].length) this.makeRoom(bucket, size);
    this.buckets[bucket][size] = vertex;
    if (bucket < this.first) this.first = bucket;
  }

  pushAll(vertices: Int32Array, distances: Float64Array): void {
    for (let index = 0; index < vertices.length; index++) this.push(vertices[index], distances[vertices[index]]);
  }

  /** Empties the nearest bucket, of which there must be one. The result is valid until the next call. */
  take(): Int32Array {
    if (this.first === BUCKETS) this.rebase(this.farDistances[0]);
    if (this.taken) this.spares.push(this.taken);
    const size = this.sizes[this.first];
    this.taken = this.buckets[this.first];
    this.sizes[this.first] = 0;
    return this.taken.subarray(0, size);
  }

  /** Moves the buckets back if a distance below them is about to come, as after a message from another partition. */
  reach(distance: number, distances: Int32Array | Float64Array): void {
    if (distance >= this.base) return;
    this.buckets.forEach((vertices, bucket) => {
      for (const vertex of vertices.subarray(0, this.sizes[bucket])) this.pushFar(vertex, distances[vertex]);
    });
    this.sizes.fill(0);
    this.rebase(distance);
  }

  private makeRoom(bucket: number, size: number): void {
    if (size === 0) return void (this.buckets[bucket] = this.spares.pop() ?? new Int32Array(16));
    const larger = new Int32Array(4 * size);
    larger.set(this.buckets[bucket]);
    this.buckets[bucket] = larger;
  }

  private rebase(base: number): void {
    const { farDistances, farVertices } = this;
    this.base = base;
    this.first = BUCKETS;
    while (farVertices.length > 0 && (farDistances[0] - base) / this.width < BUCKETS) {
      this.push(farVertices[0], farDistances[0]);
      this.dropNearestFar();
    }
  }

  private pushFar(vertex: number, distance: number): void {
    const { farDistances, farVertices } = this;
    let hole = farVertices.length;
    for (let parent = (hole - 1) >> 1; hole > 0 && farDistances[parent] > distance; parent = (hole - 1) >> 1) {
      farDistances[hole] = farDistances[parent];
      farVertices[hole] = farVertices[parent];
      hole = parent;
    }
    farDistances[hole] = distance;
    farVertices[hole] = vertex;
  }

  private dropNearestFar(): void {
    const { farDistances, farVertices } = this;
    const [distance, vertex] = [farDistances.pop()!, farVertices.pop()!];
    if (farVertices.length === 0) return;
    let hole = 0;
    for (let child = 1; child < farVertices.length; child = 2 * hole + 1) {
      if (child + 1 < farVertices.length && farDistances[child + 1] < farDistances[child]) child++;
      if (farDistances[child] >= distance) break;
      farDistances[hole] = farDistances[child];
      farVertices[hole] = farVertices[child];
      hole = child;
    }
    farDistances[hole] = distance;
    farVertices[hole] = vertex;
  }
}
