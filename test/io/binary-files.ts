// Small writers of binary formats, made from their specifications and sharing no code with the readers.
import { crc32, deflateRawSync, deflateSync } from 'node:zlib';

function littleEndian(...fields) {
  return Buffer.concat(
    fields.map(([bytes, value]) =>
      Buffer.from(Array.from({ length: bytes }, (_, at) => Math.floor(value / 256 ** at) % 256)),
    ),
  );
}

export function zip(entries, { stored = false, zip64 = false } = {}) {
  const parts = [];
  const directory = [];
  let offset = 0;
  for (const [path, content] of Object.entries(entries)) {
    const [name, plain] = [Buffer.from(path), Buffer.from(content)];
    const data = stored ? plain : deflateRawSync(plain);
    const wide = value => [4, zip64 ? 0xffffffff : value];
    const extra = zip64
      ? littleEndian([2, 1], [2, 24], [8, plain.length], [8, data.length], [8, offset])
      : Buffer.alloc(0);
    const common = [
      [2, 20],
      [2, 0],
      [2, stored ? 0 : 8],
      [4, 0],
      [4, crc32(plain)],
      wide(data.length),
      wide(plain.length),
      [2, name.length],
      [2, extra.length],
    ];
    const entry = Buffer.concat([littleEndian([4, 0x04034b50], ...common), name, extra, data]);
    directory.push(littleEndian([4, 0x02014b50], [2, 20], ...common, [10, 0], wide(offset)), name, extra);
    parts.push(entry);
    offset += entry.length;
  }
  const [count, size] = [parts.length, Buffer.concat(directory).length];
  const wideEnd = [
    [4, 0x06064b50],
    [8, 44],
    [12, 0],
    [8, count],
    [8, count],
    [8, size],
    [8, offset],
    [4, 0x07064b50],
    [4, 0],
    [8, offset + size],
    [4, 1],
  ];
  const end = [
    [4, 0x06054b50],
    [4, 0],
    [2, count],
    [2, count],
    [4, size],
    [4, zip64 ? 0xffffffff : offset],
    [2, 0],
  ];
  return Buffer.concat([...parts, ...directory, littleEndian(...(zip64 ? wideEnd : []), ...end)]);
}

function varint(value) {
  const bytes = [];
  for (; value >= 128; value = Math.floor(value / 128)) bytes.push((value % 128) + 128);
  return Buffer.from([...bytes, value]);
}

function message(...fields) {
  return Buffer.concat(
    fields.flatMap(([field, value]) =>
      typeof value === 'number'
        ? [varint(field * 8), varint(value)]
        : [varint(field * 8 + 2), varint(Buffer.from(value).length), Buffer.from(value)],
    ),
  );
}

const packed = values => Buffer.concat(values.map(varint));
const deltas = values =>
  packed(values.map((value, at) => value - (values[at - 1] ?? 0)).map(step => (step < 0 ? -2 * step - 1 : 2 * step)));

/** `nodes` are `[id, lon, lat]`, and `ways` are `[id, nodes, tags]`. */
export function osmPbf(nodes, ways, { compressed = true } = {}) {
  const strings = ['', ...new Set(ways.flatMap(([, , tags]) => Object.entries(tags).flat()))];
  const indexes = texts => packed(texts.map(text => strings.indexOf(text)));
  const column = (at, scale) => deltas(nodes.map(node => Math.round(node[at] * scale)));
  const dense = message([2, message([1, column(0, 1)], [8, column(2, 1e7)], [9, column(1, 1e7)])]);
  const wayGroup = message(
    ...ways.map(([id, refs, tags]) => [
      3,
      message([1, id], [2, indexes(Object.keys(tags))], [3, indexes(Object.values(tags))], [8, deltas(refs)]),
    ]),
  );
  const block = (type, content) => {
    const blob = compressed ? message([2, content.length], [3, deflateSync(content)]) : message([1, content]);
    const header = message([1, type], [3, blob.length]);
    return Buffer.concat([Buffer.of(0, 0, 0, header.length), header, blob]);
  };
  return Buffer.concat([
    block('OSMHeader', message([4, 'OsmSchema-V0.6'], [4, 'DenseNodes'])),
    block('OSMData', message([1, message(...strings.map(text => [1, text]))], [2, dense], [2, wayGroup])),
  ]);
}

export function osmXml(nodes, ways) {
  const tagsOf = tags => Object.entries(tags).map(([key, value]) => `<tag k="${key}" v="${value}"/>`);
  return [
    '<?xml version="1.0"?>\n<osm version="0.6">',
    ...nodes.map(([id, lon, lat]) => `<node id="${id}" lat="${lat}" lon="${lon}"/>`),
    ...ways.map(
      ([id, refs, tags]) =>
        `<way id="${id}">${[...refs.map(ref => `<nd ref="${ref}"/>`), ...tagsOf(tags)].join('')}</way>`,
    ),
    '</osm>\n',
  ].join('\n');
}

/** Binary DIMACS. Each edge is `[greater, lesser]`, from 1. */
export function binaryDimacs(vertices, edges, moreLines = '') {
  const preamble = `c a test\np edge ${vertices} ${edges.length}\n${moreLines}`;
  const rows = Array.from({ length: vertices }, (_, row) => Buffer.alloc(Math.floor(row / 8) + 1));
  for (const [row, column] of edges) rows[row - 1][Math.floor((column - 1) / 8)] |= 2 ** (7 - ((column - 1) % 8));
  return Buffer.concat([Buffer.from(`${preamble.length}\n${preamble}`), ...rows]);
}
