import { InputError } from '../../errors.js';
import { textOf } from '../text/spreadsheet.js';
import type { AttributeTypes, GraphRows } from './graph-rows.js';

const FORBIDDEN = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

export async function* graphmlText(rows: GraphRows, directed: boolean): AsyncGenerator<string, void> {
  const keys = (domain: 'node' | 'edge', types: AttributeTypes): string[] =>
    Array.from(
      types,
      ([name, type], index) =>
        `  <key id="${domain[0]}${index}" for="${domain}" attr.name="${escaped(name)}" attr.type="${type}"/>\n`,
    );
  yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n';
  yield* keys('node', rows.vertexTypes);
  yield* keys('edge', rows.edgeTypes);
  yield `  <graph edgedefault="${directed ? 'directed' : 'undirected'}">\n`;
  for await (const slice of rows.vertices([...rows.vertexTypes.keys()])) {
    yield slice.map(([id, ...values]) => element('node', `id="${escaped(id)}"`, values)).join('');
  }
  for await (const slice of rows.edges([...rows.edgeTypes.keys()])) {
    yield slice
      .map(([src, dst, ...values]) => element('edge', `source="${escaped(src)}" target="${escaped(dst)}"`, values))
      .join('');
  }
  yield '  </graph>\n</graphml>\n';
}

function element(name: 'node' | 'edge', attributes: string, values: unknown[]): string {
  const data = values
    .map((value, index) =>
      value === undefined || value === null ? '' : `<data key="${name[0]}${index}">${escaped(value)}</data>`,
    )
    .join('');
  return data === '' ? `    <${name} ${attributes}/>\n` : `    <${name} ${attributes}>${data}</${name}>\n`;
}

function escaped(value: unknown): string {
  if (typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
  const text = textOf(value);
  if (FORBIDDEN.test(text)) {
    throw new InputError(
      `writeGraph(): XML cannot hold a character in ${JSON.stringify(text.slice(0, 60))}; write CSV or Parquet`,
    );
  }
  // A reader turns tabs and line endings into spaces unless they are written as references.
  return text.replace(/[&<>"\t\n\r]/g, character => `&#${character.charCodeAt(0)};`);
}
