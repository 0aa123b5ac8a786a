// Reads hotspots, each with an id, a reward and members, from a table or from JSON.
import { InputError } from '../errors.js';
import { checkOptions } from '../rdd/planning/unknown-options.js';
import { JsonCursor } from './formats/json-cursor.js';
import { findColumn, listed, plainName } from './reading/columns.js';
import { readBytes, type InputFile } from './text/bytes.js';
import { isNumeric, sampleTable, type TableSample } from './text/dialect.js';
import { GUESSED_ENCODING } from './text/encoding.js';
import { openFiles } from './text/files.js';
import { idFromText, numberFromText } from './text/numbers.js';
import { quoted, RowReader } from './text/rows.js';
import { wholeFile } from './text/splits.js';

export interface Hotspot {
  id: number | string;
  reward: number;
  /** The ids of the objects in it. */
  members: (number | string)[];
}

export interface ReadHotspotsOptions {
  /** `csv` or `json`. By default it is detected from the content, and so are the next three. */
  format?: string;
  delimiter?: string;
  decimal?: '.' | ',';
  encoding?: string;
  onWarning?: (warning: string) => void;
}

const ID_NAMES = ['id', 'hotspot', 'hotspotid', 'name', 'label', 'region', 'cluster'];
const REWARD_NAMES = ['reward', 'weight', 'score', 'interestingness', 'value'];
const LIST_NAMES = ['members', 'memberids', 'objects', 'objectids', 'points', 'pointids', 'cells', 'items', 'ids'];
/** A column of this name has one member a row. */
const SINGLE_NAMES = ['member', 'memberid', 'object', 'objectid', 'point', 'pointid', 'cell', 'item'];
const MEMBER_NAMES = [...LIST_NAMES, ...SINGLE_NAMES];
/** Lists of members have separators of their own, so the delimiter is the one that makes sense of the first rows. */
const DELIMITERS = ['\t', ',', ';', '|', ' '];

/**
 * Reads hotspots from a table with the columns `id`, `reward` and `members`, or from a JSON array of such objects.
 * A table may list the members in one field, in the rest of the row, or one a row. The path is as for `readGraph`.
 * @example const hotspots = await readHotspots('hotspots.csv');
 */
export async function readHotspots(path: string, options: ReadHotspotsOptions = {}): Promise<Hotspot[]> {
  checkOptions('readHotspots', options, ['format', 'delimiter', 'decimal', 'encoding', 'onWarning']);
  const format = options.format?.toLowerCase();
  if (format !== undefined && !['csv', 'tsv', 'json'].includes(format)) {
    throw new InputError(`hotspots cannot be read from the format "${options.format}"; choose csv or json`);
  }
  const hotspots = new Map<Hotspot['id'], Hotspot>();
  for (const file of await openFiles(path, { encoding: options.encoding })) {
    const looksLikeJson =
      /\.(json|jsonl|ndjson)(\.gz)?$/i.test(file.name) || /^\s*[[{]/.test(String(readBytes(file, 4096)));
    if (format ? format === 'json' : looksLikeJson) readJson(file, options, hotspots);
    else readTable(file, options, hotspots);
  }
  return [...hotspots.values()];
}

interface TableLayout extends Pick<TableSample, 'dialect'> {
  /** Where the first hotspot's row begins. */
  start: number;
  id: number;
  reward: number;
  members: number;
  /** Whether a row has one member, and whether the fields after that of the members are members too. */
  isSingle: boolean;
  mayRunOn: boolean;
}

function findLayout(file: InputFile, { delimiter, decimal }: ReadHotspotsOptions): TableLayout {
  const failures: unknown[] = [];
  const samples = (delimiter ? [delimiter] : DELIMITERS).flatMap(delimiter => {
    try {
      return [sampleTable(file, { delimiter, decimal })];
    } catch (error) {
      // Quotes make no sense under the wrong delimiter.
      failures.push(error);
      return [];
    }
  });
  for (const { dialect, rows } of samples) {
    for (const { fields, next } of rows) {
      const [id, reward, members] = [ID_NAMES, REWARD_NAMES, MEMBER_NAMES].map(names => findColumn(fields, names));
      if (reward < 0 || members < 0) continue;
      const isSingle = SINGLE_NAMES.includes(plainName(fields[members]));
      return { dialect, start: next, id, reward, members, isSingle, mayRunOn: members === fields.length - 1 };
    }
  }
  const bare = samples.find(({ rows: [first] }) => first?.fields.length > 2 && isNumeric(first.fields[1]));
  if (bare) {
    const { dialect, rows } = bare;
    return { dialect, start: rows[0].start, id: 0, reward: 1, members: 2, isSingle: false, mayRunOn: true };
  }
  if (failures.length > 0) throw failures[0];
  const [first] = sampleTable(file, { delimiter }).rows;
  if (!first) throw new InputError(`${file.name}: the file is empty`);
  throw new InputError(
    `${file.name}:${first.line}: expected the columns id, reward and members, but found ${listed(first.fields)}`,
  );
}

function readTable(file: InputFile, options: ReadHotspotsOptions, hotspots: Map<Hotspot['id'], Hotspot>): void {
  const layout = findLayout(file, options);
  using rows = new RowReader(wholeFile(file, layout.start), layout.dialect);
  const cells: { hotspot: Hotspot; fields: string[] }[] = [];
  while (rows.next()) {
    const id = layout.id < 0 ? hotspots.size + 1 : rows.id(layout.id);
    if (id === '') throw rows.error('the id is missing; fix the row');
    const reward = rows.requireNumber(layout.reward, 'reward');
    if (!Number.isFinite(reward)) throw rows.error('the reward is infinite; fix the row');
    const hotspot = hotspots.get(id) ?? { id, reward, members: [] };
    if (hotspot.reward !== reward) {
      throw rows.error(`hotspot ${id} has the reward ${reward} here and ${hotspot.reward} above; give it one`);
    }
    hotspots.set(id, hotspot);
    const fields = layout.mayRunOn ? rows.texts().slice(layout.members) : [rows.text(layout.members)];
    if (fields.every(field => field === ''))
      throw rows.error('the members are missing; fix the row, or write [] for none');
    cells.push({ hotspot, fields });
  }
  if (rows.guessedLine) options.onWarning?.(`${file.name}:${rows.lineInFile(rows.guessedLine)}: ${GUESSED_ENCODING}`);

  // A blank separates members only in a file that has no other way to do so. Elsewhere it is part of a name.
  const hasOtherWay = layout.isSingle || cells.some(({ fields }) => fields.length > 1 || /[,;|]/.test(fields[0] ?? ''));
  const separator = hasOtherWay ? /[,;|\n]/ : /\s+/;
  for (const { hotspot, fields } of cells) {
    const strict = jsonList(fields);
    if (strict) {
      for (const member of strict) hotspot.members.push(typeof member === 'string' ? idFromText(member) : member);
      continue;
    }
    const isWhole = layout.isSingle && fields.length === 1;
    const list = fields.join('\n').replace(/^[[({]([^]*)[\])}]$/, '$1');
    for (const text of isWhole ? fields : list.split(separator)) {
      const member = text.trim().replace(/^(['"])(.*)\1$/, '$2');
      if (member !== '') hotspot.members.push(idFromText(member));
    }
  }
}

/** A field that is a JSON array with strings in it, as `--out` writes them. Those may hold any separator. */
function jsonList(fields: string[]): Hotspot['members'] | undefined {
  if (fields.length !== 1 || !/^\[.*".*\]$/.test(fields[0])) return undefined;
  try {
    const list = JSON.parse(fields[0]) as Hotspot['members'];
    return list.every(member => typeof member === 'string' || Number.isSafeInteger(member)) ? list : undefined;
  } catch {
    return undefined;
  }
}

function fieldOf(record: unknown, names: string[]): unknown {
  if (typeof record !== 'object' || record === null) return undefined;
  return Object.values(record)[findColumn(Object.keys(record), names)];
}

/**
 * The records of an array, of `{ hotspots: [...] }`, of an object keyed by id, or of a file with one a line.
 * A record that is keyed comes with its key.
 */
function* recordsIn(json: JsonCursor): Generator<{ record: unknown; key?: string }, void> {
  while (json.peek() !== '') {
    if (json.peek() === '[') {
      for (const record of json.elements()) yield { record };
      continue;
    }
    const fields: [string, unknown][] = [];
    let holdsRecords = false;
    for (const key of json.keys()) {
      if (plainName(key) === 'hotspots') {
        holdsRecords = true;
        if (json.peek() === '[') for (const record of json.elements()) yield { record };
        else for (const id of json.keys()) yield { record: json.value(), key: id };
        continue;
      }
      const value = json.value();
      const isRecord = fieldOf(value, REWARD_NAMES) !== undefined || fieldOf(value, MEMBER_NAMES) !== undefined;
      holdsRecords ||= isRecord;
      if (isRecord) yield { record: value, key };
      else fields.push([key, value]);
    }
    if (!holdsRecords) yield { record: Object.fromEntries(fields) };
  }
}

function readJson(file: InputFile, options: ReadHotspotsOptions, hotspots: Map<Hotspot['id'], Hotspot>): void {
  using json = new JsonCursor(file);
  const idOf = (value: unknown): Hotspot['id'] => {
    if (typeof value === 'string') return idFromText(value);
    if (typeof value === 'number') return value;
    throw json.error(`${quoted(JSON.stringify(value))} is no id; use a number or a string`);
  };
  for (const { record, key } of recordsIn(json)) {
    const id = idOf(fieldOf(record, ID_NAMES) ?? key ?? hotspots.size + 1);
    const written = fieldOf(record, REWARD_NAMES) ?? null;
    const reward = typeof written === 'string' ? numberFromText(written.trim()) : (written as number);
    const members = fieldOf(record, MEMBER_NAMES);
    if (written === null) throw json.error(`hotspot ${id} has no "reward"; give it one`);
    if (!Number.isFinite(reward)) throw json.error(`reward ${JSON.stringify(written)} is not a finite number; fix it`);
    if (!Array.isArray(members)) throw json.error(`hotspot ${id} needs "members", an array of ids`);
    if (hotspots.has(id)) throw json.error(`the id ${id} is used twice; give each hotspot its own`);
    hotspots.set(id, { id, reward, members: members.map(idOf) });
  }
  if (json.isGuessed) options.onWarning?.(`${file.name}: ${GUESSED_ENCODING}`);
}
