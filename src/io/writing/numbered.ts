// MatrixMarket and DIMACS, whose vertices are the numbers from 1 to n.
import { InputError } from '../../errors.js';
import { compareIds, lowerBound, type IdColumn, type VertexId } from '../../graph/storage/ids.js';
import type { GraphRows } from './graph-rows.js';

/** The number of each vertex: its id if the ids are 1 to n already, and otherwise its rank. */
export class Numbering {
  readonly keepsIds: boolean;

  static async of(rows: GraphRows): Promise<Numbering> {
    const numbers = new Float64Array(rows.vertexCount);
    const others: VertexId[] = [];
    let count = 0;
    for await (const slice of rows.vertices([])) {
      for (const [id] of slice) {
        if (typeof id === 'number') numbers[count++] = id;
        else others.push(id);
      }
    }
    const sorted = numbers.subarray(0, count).sort();
    return new Numbering(others.length === 0 ? sorted : [...sorted, ...others].sort(compareIds));
  }

  private constructor(private readonly ids: IdColumn) {
    this.keepsIds = ids instanceof Float64Array && ids.every((id, row) => id === row + 1);
  }

  numberOf(id: VertexId): number {
    return this.keepsIds ? (id as number) : lowerBound(this.ids, id) + 1;
  }

  has(id: VertexId): boolean {
    return this.ids[lowerBound(this.ids, id)] === id;
  }

  /** Comment lines that give the id of each number, so that nothing is lost. */
  *legend(mark: string): Generator<string, void> {
    if (this.keepsIds) return;
    let lines = `${mark} The vertices were renumbered. Each "vertex" line gives a number and the original id.\n`;
    for (let row = 0; row < this.ids.length; row++) {
      const id = this.ids[row];
      lines += `${mark} vertex ${row + 1} ${typeof id === 'string' ? JSON.stringify(id) : id}\n`;
      if (row % 4096 > 0) continue;
      yield lines;
      lines = '';
    }
    yield lines;
  }
}

function weightText(weight: unknown): string {
  if (typeof weight !== 'number' || Number.isNaN(weight)) {
    throw new InputError(`writeGraph(): a weight must be a number, not ${String(weight).slice(0, 60)}`);
  }
  if (Number.isFinite(weight)) return Object.is(weight, -0) ? '-0' : String(weight);
  return weight > 0 ? 'inf' : '-inf';
}

export async function* matrixMarketText(
  rows: GraphRows,
  numbering: Numbering,
  directed: boolean,
): AsyncGenerator<string, void> {
  const weighted = rows.edgeTypes.has('weight');
  yield `%%MatrixMarket matrix coordinate ${weighted ? 'real' : 'pattern'} ${directed ? 'general' : 'symmetric'}\n`;
  yield* numbering.legend('%');
  yield `${rows.vertexCount} ${rows.vertexCount} ${rows.edgeCount}\n`;
  for await (const slice of rows.edges(['weight'])) {
    const lines = slice.map(([src, dst, weight]) => {
      const [from, to] = [numbering.numberOf(src), numbering.numberOf(dst)];
      // A symmetric matrix is given by its lower triangle.
      const place = directed || from >= to ? `${from} ${to}` : `${to} ${from}`;
      return weighted ? `${place} ${weightText(weight)}\n` : `${place}\n`;
    });
    yield lines.join('');
  }
}

export interface DimacsProblem {
  problem: 'max' | 'sp' | 'edge';
  sources: readonly VertexId[];
  sinks: readonly VertexId[];
}

export async function* dimacsText(
  rows: GraphRows,
  numbering: Numbering,
  { problem, sources, sinks }: DimacsProblem,
): AsyncGenerator<string, void> {
  yield* numbering.legend('c');
  yield `p ${problem} ${rows.vertexCount} ${rows.edgeCount}\n`;
  if (problem === 'max') {
    const unknown = [...sources, ...sinks].find(id => !numbering.has(id));
    if (unknown !== undefined)
      throw new InputError(`writeGraph(): the terminal ${unknown} is not a vertex of the graph`);
    yield sources.map(id => `n ${numbering.numberOf(id)} s\n`).join('');
    yield sinks.map(id => `n ${numbering.numberOf(id)} t\n`).join('');
  } else if (rows.vertexTypes.get('weight') === 'double') {
    for await (const slice of rows.vertices(['weight'])) {
      yield slice.map(([id, weight]) => `n ${numbering.numberOf(id)} ${weightText(weight)}\n`).join('');
    }
  }
  const letter = problem === 'edge' ? 'e' : 'a';
  const weighted = problem !== 'edge' || rows.edgeTypes.has('weight');
  for await (const slice of rows.edges(['weight'])) {
    const lines = slice.map(([src, dst, weight]) => {
      return `${letter} ${numbering.numberOf(src)} ${numbering.numberOf(dst)}${weighted ? ` ${weightText(weight)}` : ''}\n`;
    });
    yield lines.join('');
  }
}
