// What a delimited file stands for: edges, lists of neighbours, or a matrix.
import type { GraphFormat } from '../graph-file.js';
import type { Request } from '../reading/reader.js';
import type { InputFile } from '../text/bytes.js';
import { sampleTable } from '../text/dialect.js';

export function shapeOfTable(file: InputFile, request: Request, _warnings: string[]): GraphFormat {
  const sample = sampleTable(file, request);
  if (/\.mtx(\.gz)?$/i.test(file.name) && /\s/.test(sample.dialect.delimiter)) return 'matrix-market';
  return /\s/.test(sample.dialect.delimiter) ? 'edge-list' : 'csv';
}
