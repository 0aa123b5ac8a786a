// What the extension of an output promises, against what is written under it.

/** Each format with the extensions that promise it. Any other name, such as `.txt`, `.dat` or `.out`, promises none. */
const EXTENSIONS = {
  CSV: 'csv',
  TSV: 'tsv tab',
  JSON: 'json',
  GeoJSON: 'geojson',
  'JSON Lines': 'jsonl ndjson',
  Parquet: 'parquet parq pq',
  HTML: 'html htm xhtml',
  GraphML: 'graphml',
  XML: 'xml',
  DIMACS: 'dimacs max dmx gr clq wclq col',
  'Matrix Market': 'mtx mm',
  GEXF: 'gexf',
  GML: 'gml',
  DOT: 'dot gv',
  Pajek: 'paj',
  TNTP: 'tntp',
  OpenStreetMap: 'osm pbf',
  YAML: 'yaml yml',
  TOML: 'toml',
  Markdown: 'md',
  LaTeX: 'tex',
  SQL: 'sql',
  'a grid case': 'm mat',
  'a spreadsheet': 'xlsx xls xlsm xlsb ods numbers',
  'a document': 'pdf doc docx odt rtf ppt pptx ps eps',
  'an image': 'svg svgz png jpg jpeg gif webp bmp tif tiff',
  'a map layer': 'shp gpkg kml kmz gpx fgb topojson',
  'a database': 'db sqlite sqlite3 duckdb dbf mdb accdb',
  'a binary data format': 'arrow feather orc avro npy npz h5 hdf5 nc pkl pickle rds rdata dta sav bson msgpack',
  'an archive, or a compression other than gzip': 'zip tar tgz 7z rar bz2 xz zst zstd lz4 lzma br snappy gzip',
} as const;

export type WrittenFormat = keyof typeof EXTENSIONS | 'an edge list' | 'plain text';

/** The other promises that a format keeps well enough. Spark, for one, calls its JSON Lines `.json`. */
const ALSO_KEEPS: Partial<Record<WrittenFormat, WrittenFormat[]>> = {
  TSV: ['CSV'],
  GraphML: ['XML'],
  GeoJSON: ['JSON'],
  'JSON Lines': ['JSON'],
  'an edge list': ['TSV'],
  'plain text': ['CSV', 'TSV', 'JSON', 'JSON Lines', 'XML', 'HTML', 'YAML', 'Markdown', 'SQL'],
};

export const TABLE_REMEDY = 'a table can be .csv, .tsv, .json, .jsonl or .parquet, and .gz may follow';
export const GRAPH_REMEDY = 'a graph can be .csv, .tsv, .txt, .mtx, .dimacs, .graphml or .parquet, and .gz may follow';

export function isGzipName(path: string): boolean {
  return /\.gz$/i.test(path);
}

/** The warning for a name that promises another format than it gets, if it does. `remedy` says which names would do. */
export function misleadingName(
  path: string,
  written: WrittenFormat,
  remedy: string,
  { gzipped = isGzipName(path) } = {},
): string | undefined {
  const warning = (promised: string): string =>
    `${path}: the name promises ${promised}, but the content is ${written}; ${remedy}`;
  if (isGzipName(path) && !gzipped) return warning('gzip');
  const extension = /\.(\w+)$/.exec(path.toLowerCase().replace(/\.gz$/, ''))?.[1] ?? '';
  const formats = Object.keys(EXTENSIONS) as (keyof typeof EXTENSIONS)[];
  const promised = formats.find(format => EXTENSIONS[format].split(' ').includes(extension));
  const isKept = promised === undefined || promised === written || ALSO_KEEPS[written]?.includes(promised);
  return isKept ? undefined : warning(promised);
}

let warn = (text: string): void => process.emitWarning(text, 'ArcflowWarning');

/** For writers that return no warnings. It is a process warning, unless a command has asked for them. */
export function warnOfMisleadingName(...args: Parameters<typeof misleadingName>): void {
  const warning = misleadingName(...args);
  if (warning !== undefined) warn(warning);
}

export function sendNameWarningsTo(listener: (text: string) => void): void {
  warn = listener;
}
