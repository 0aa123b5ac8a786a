// Binary DIMACS (.clq.b): the length of a text preamble, the preamble, then the lower triangle as rows of bits.
import { InputError } from '../../errors.js';
import type { Reader } from '../reading/reader.js';
import { fill, openBytes, readBytes, type InputFile } from '../text/bytes.js';
import { FILE_LIMITS } from '../text/limits.js';
import { numberFromText } from '../text/numbers.js';
import { problemLine } from './dimacs.js';

interface BinaryPlan {
  vertices: number;
  weights: [id: number, weight: number][];
  start: number;
}

export const dimacsBinary: Reader<BinaryPlan> = {
  inferSchema(file, request) {
    const { lines, start } = readPreamble(file);
    const header = lines.findIndex(line => /^\s*p\s/.test(line));
    if (header < 0) throw new InputError(`${file.name}: the preamble has no line such as "p edge 100 400"`);
    const { declared } = problemLine(lines[header], `${file.name}:${header + 2}`);
    const weights = lines.flatMap((line, index): BinaryPlan['weights'] => {
      if (!/^\s*n\s/.test(line) || request.unitVertices) return [];
      const [, id, weight = NaN] = line.trim().split(/\s+/).map(numberFromText);
      if (Number.isInteger(id) && id >= 1 && id <= declared.vertices && !Number.isNaN(weight)) return [[id, weight]];
      throw new InputError(`${file.name}:${index + 2}: an "n" line needs a vertex and its weight; fix the line`);
    });
    return {
      plan: { vertices: declared.vertices, weights, start },
      declared: { ...declared, mayCountTwice: true },
      directed: false,
      columns: weights.length > 0 ? { vertexWeight: 'weight' } : undefined,
    };
  },

  parse({ file }, { vertices, weights, start }, collector) {
    for (const [id, weight] of weights) collector.vertex(id, weight);
    using source = openBytes(file, start);
    for (let row = 0; row < vertices; row++) {
      const bits = new Uint8Array((row >> 3) + 1);
      if (fill(source, bits) < bits.length) {
        throw new InputError(`${file.name}: the matrix ends in row ${row + 1} of ${vertices}; fetch the file again`);
      }
      for (let column = 0; column <= row; column++) {
        if (bits[column >> 3] & (0x80 >> (column & 7))) collector.edge(row + 1, column + 1);
      }
    }
  },
};

function readPreamble(file: InputFile): { lines: string[]; start: number } {
  const [first, digits] = /^(\d+)\r?\n/.exec(readBytes(file, 32).toString('latin1')) ?? [];
  if (!first || Number(digits) > FILE_LIMITS.lineBytes) {
    throw new InputError(`${file.name}:1: a binary DIMACS file begins with the length of its preamble, at most 64 MiB`);
  }
  const preamble = readBytes(file, Number(digits), first.length).toString('latin1');
  return { lines: preamble.split('\n'), start: first.length + Number(digits) };
}
