// An event log is JSON lines: a header with the version, and then one item of `ctx.events` a line.
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { InputError, messageOf } from '../errors.js';
import { warnOfMisleadingName } from '../io/writing/extensions.js';
import type { ArcflowEvent } from '../scheduler/events.js';
import { resolveLocalPath } from '../storage/location.js';

const FORMAT = 'arcflow-events';
const VERSION = 1;
const FLUSH_MS = 200;
const FLUSH_CHARACTERS = 1 << 16;

/** Appends as the run goes, so that a driver which dies still leaves its story. */
export class EventLogWriter {
  private file: number | undefined;
  private unwritten: string;
  private readonly timer: NodeJS.Timeout;

  constructor(
    private readonly path: string,
    title: string,
  ) {
    const localPath = resolveLocalPath(path, 'an event log');
    warnOfMisleadingName(path, 'JSON Lines', 'name an event log .jsonl', { gzipped: false });
    try {
      this.file = openSync(localPath, 'w');
    } catch (error) {
      throw new InputError(`${path}: cannot write the event log: ${messageOf(error)}`);
    }
    this.unwritten = `${JSON.stringify({ format: FORMAT, version: VERSION, title, startedAt: new Date() })}\n`;
    this.timer = setInterval(this.flush, FLUSH_MS).unref();
    process.on('exit', this.flush);
  }

  write(event: ArcflowEvent): void {
    this.unwritten += `${JSON.stringify(event)}\n`;
    if (this.unwritten.length >= FLUSH_CHARACTERS) this.flush();
  }

  close(): void {
    this.flush();
    clearInterval(this.timer);
    process.off('exit', this.flush);
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  /** A full disk ends the log, and not the job. */
  private readonly flush = (): void => {
    const text = this.unwritten;
    this.unwritten = '';
    try {
      if (text !== '' && this.file !== undefined) writeFileSync(this.file, text);
    } catch (error) {
      console.error(`warning: ${this.path}: the event log ends here: ${messageOf(error)}`);
      this.close();
    }
  };
}

export interface EventLog {
  title: string;
  events: ArcflowEvent[];
  warnings: string[];
}

const TASK = { numbers: 'attempt stage partition', texts: 'executor goal' };
const STAGE = { numbers: 'stage partitions', texts: 'operator site' };

/** The fields that each kind of event must have. Other kinds and fields, as from a later release, are passed over. */
const FIELDS: Record<ArcflowEvent['type'], { numbers?: string; texts?: string }> = {
  executorJoined: { numbers: 'threads', texts: 'executor' },
  executorLost: { numbers: 'blocksLost', texts: 'executor reason' },
  memory: { numbers: 'stored resident', texts: 'executor' },
  jobStarted: { numbers: 'job', texts: 'operator site' },
  jobEnded: { numbers: 'job', texts: 'status' },
  planned: { ...STAGE, texts: 'operator site kind' },
  stageStarted: STAGE,
  stageEnded: STAGE,
  taskStarted: TASK,
  taskEnded: { ...TASK, numbers: `${TASK.numbers} ms bytes` },
  taskFailed: { ...TASK, texts: `${TASK.texts} reason` },
  taskCancelled: TASK,
  diverged: { numbers: 'stage partition' },
  checkpointed: { numbers: 'stage' },
  superstep: { numbers: 'stage step ms bytes', texts: 'name' },
  active: { numbers: 'stage vertices' },
  snapshot: { numbers: 'stage step' },
  resumed: { texts: 'operator' },
  saved: { texts: 'operator' },
  rollback: { numbers: 'stage fromStep toStep', texts: 'reason' },
  progress: { numbers: 'stage', texts: 'text' },
};

/** Reads a whole log, gzipped or not. A last line that is cut short, as by a crash, is left out with a warning. */
export function readEventLog(path: string): EventLog {
  const bytes = contentOf(path);
  const log: EventLog = { title: '', events: [], warnings: [] };
  for (let start = 0, line = 1; start < bytes.length || line === 1; line++) {
    const end = bytes.indexOf('\n', start);
    const text = bytes.toString('utf8', start, Math.min(end < 0 ? bytes.length : end, start + (1 << 26))).trim();
    const record = parsed(text);
    start = end < 0 ? bytes.length : end + 1;

    if (line === 1) log.title = titleOf(record, path);
    else if (!record && text !== '' && end < 0)
      log.warnings.push(`${path}:${line}: the last line is cut short, and is left out`);
    else if (text !== '') {
      const fault = record ? faultIn(record) : 'this line is not a JSON object';
      if (fault) throw new InputError(`${path}:${line}: ${fault}`);
      if (Object.hasOwn(FIELDS, String(record!.type))) log.events.push(record as ArcflowEvent);
    }
  }
  return log;
}

function contentOf(path: string): Buffer {
  const localPath = resolveLocalPath(path, 'an event log');
  try {
    const bytes = readFileSync(localPath);
    return bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes;
  } catch (error) {
    throw new InputError(`${path}: cannot read it: ${messageOf(error)}`);
  }
}

function parsed(text: string): Record<string, unknown> | undefined {
  try {
    return text.startsWith('{') ? (JSON.parse(text) as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}

function titleOf(header: Record<string, unknown> | undefined, path: string): string {
  if (header?.format !== FORMAT)
    throw new InputError(`${path}:1: this is not an event log; --event-log FILE writes one`);
  if (header.version === VERSION) return typeof header.title === 'string' ? header.title : path;
  throw new InputError(
    `${path}:1: this release reads version ${VERSION} of event logs, and not ${JSON.stringify(header.version)}`,
  );
}

function faultIn(event: Record<string, unknown>): string | undefined {
  const { type, parents } = event;
  if (typeof type !== 'string') return 'the event has no "type"';
  if (!Object.hasOwn(FIELDS, type)) return undefined;
  const { numbers, texts } = FIELDS[type as ArcflowEvent['type']];
  const isCount = (value: unknown): boolean =>
    typeof value === 'number' && value >= 0 && value <= Number.MAX_SAFE_INTEGER;
  const number = ['time', ...(numbers?.split(' ') ?? [])].find(name => !isCount(event[name]));
  if (number) return `"${number}" of ${type} must be a number of 0 or more`;
  const text = texts?.split(' ').find(name => typeof event[name] !== 'string');
  if (text) return `"${text}" of ${type} must be text`;
  const hasParents = Array.isArray(parents) && parents.every(isCount);
  return type === 'planned' && !hasParents ? '"parents" of planned must be a list of numbers' : undefined;
}
