import { createRequire } from 'node:module';
import type { Observable, Subject } from 'rxjs';
import { InputError, requireInteger } from './errors.js';
import type { ExecutorInfo } from './fleet/driver/executor-registry.js';
import { RealFleet, type Fleet, type FleetOptions } from './fleet/fleet.js';
import type { RecordFileOptions, RecordPaths } from './io/records/partitions.js';
import { csvFile, type CsvFileOptions } from './io/records/read-csv.js';
import { jsonLinesFile, textFile } from './io/records/read-lines.js';
import { Dataflow } from './rdd/dataflow.js';
import { checkOptions } from './rdd/planning/unknown-options.js';
import type { RDD } from './rdd/rdd.js';
import type { RecordFormat, SaveCsvOptions } from './rdd/records/record-text.js';
import type { ArcflowEvent } from './scheduler/events.js';
import { DEFAULT_POLICY, type Policy } from './scheduler/policy.js';
import type { ObserverOptions, Observers } from './ui/observers.js';

export interface ContextOptions extends FleetOptions, ObserverOptions, Partial<Policy> {}

const CSV_FILE_OPTIONS = [
  'skipRows',
  'header',
  'columns',
  'types',
  'partitions',
  'encoding',
  'delimiter',
  'decimal',
  'comments',
] as const;

/** A running driver with its executors. */
export class Context extends Dataflow {
  private subject: Subject<ArcflowEvent> | undefined;
  private closing: Promise<void> | undefined;

  constructor(
    private readonly fleet: Fleet,
    private readonly observers?: Observers,
  ) {
    super(fleet);
    observers?.watch(fleet.driver);
  }

  /** Where executors can join, unless the only one is embedded. */
  get url(): string | undefined {
    return this.fleet.url;
  }

  /** Jobs, stages, tasks, supersteps and failures as they happen. It completes when the context closes. */
  get events(): Observable<ArcflowEvent> {
    if (!this.subject) {
      // Loaded on first use, since it would double the start-up time of a small job.
      const rxjs = createRequire(import.meta.url)('rxjs') as typeof import('rxjs');
      const subject = (this.subject = new rxjs.Subject());
      this.onEvent(event => subject.next(event));
      const complete = (): void => subject.complete();
      void this.closing?.then(complete, complete);
    }
    return this.subject.asObservable();
  }

  /** The same events as a plain callback. Returns the function that ends the subscription. */
  onEvent(listener: (event: ArcflowEvent) => void): () => void {
    return this.fleet.driver.subscribe(listener);
  }

  /** The executors that are connected now. */
  executors(): ExecutorInfo[] {
    return Array.from(this.fleet.driver.registry.executors.values(), ({ id, host, pid }) => ({ id, host, pid }));
  }

  /**
   * The lines of files, folders or patterns, in order. Large files are read in splits, and gzip is detected.
   * @example ctx.textFile('logs/2024-*.gz').filter(line => line.includes('ERROR'))
   */
  textFile(paths: RecordPaths, options: number | RecordFileOptions = {}): RDD<string> {
    checkOptions('textFile', options, ['partitions', 'encoding']);
    return textFile(this, paths, typeof options === 'number' ? { partitions: options } : options);
  }

  /**
   * As `textFile`, with a record for each row, whose fields the header names. `T` is not checked.
   * @example ctx.csvFile<{ city: string; people: number }>('cities.csv', { types: { people: 'number' } })
   */
  csvFile<T = Record<string, string>>(paths: RecordPaths, options: CsvFileOptions = {}): RDD<T> {
    checkOptions('csvFile', options, CSV_FILE_OPTIONS);
    return csvFile(this, paths, options);
  }

  /** As `textFile`, with the JSON value of each line that is not blank. `T` is not checked. */
  jsonLinesFile<T = unknown>(paths: RecordPaths, options: RecordFileOptions = {}): RDD<T> {
    checkOptions('jsonLinesFile', options, ['partitions', 'encoding']);
    return jsonLinesFile(this, paths, options);
  }

  async save(dataset: RDD<unknown>, format: RecordFormat, path: string, options: SaveCsvOptions): Promise<void> {
    const { saveRecords } = await import('./io/records/save.js');
    return saveRecords(dataset, format, path, options);
  }

  /** Fails any running job, stops the executors, and removes all temporary files. */
  close(): Promise<void> {
    return (this.closing ??= this.fleet.close().finally(() => {
      this.subject?.complete();
      return this.observers?.close();
    }));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

/** The least value of each option that is a whole number. */
const LEAST: Partial<Record<keyof ContextOptions, number>> = {
  executors: 0,
  threads: 1,
  memory: 1 << 16,
  heap: 16 << 20,
  waitFor: 0,
  heartbeatTimeout: 100,
  maxAttempts: 1,
  maxLosses: 1,
  localityWait: 0,
  speculateAfter: 0,
  executorWait: 0,
  checkpointInterval: 1,
  checkpointAfter: 0,
  snapshotAfter: 0,
  snapshotInterval: 1,
};

/** Checks the options, and fills in the scheduler's defaults. */
export function policyOf(options: ContextOptions): Policy {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    const least = LEAST[name as keyof ContextOptions];
    if (least !== undefined) requireInteger(`createContext(): ${name}`, value as number, least);
  }
  const policy = { ...DEFAULT_POLICY, ...Object.fromEntries(given.filter(([name]) => name in DEFAULT_POLICY)) };
  if (policy.checkpoints === 'periodic' || policy.checkpoints === 'relaxed') return policy;
  throw new InputError(
    `createContext(): checkpoints must be "periodic" or "relaxed", not "${String(policy.checkpoints)}"`,
  );
}

const CREATE_CONTEXT_OPTIONS = [
  ...(['executors', 'threads', 'memory', 'heap', 'cluster', 'listen', 'advertise', 'tls', 'token', 'waitFor'] as const),
  ...(['onListening', 'checkpointDir', 'adoptCheckpoint', 'heartbeatTimeout', 'ui', 'eventLog', 'name'] as const),
  ...([
    'maxAttempts',
    'maxLosses',
    'localityWait',
    'speculation',
    'speculateAfter',
    'executorWait',
    'checkpoints',
  ] as const),
  ...(['checkpointInterval', 'checkpointAfter', 'snapshotAfter', 'snapshotInterval'] as const),
];

/**
 * Starts a driver and its executors.
 * @example const ctx = await createContext({ executors: 2 });
 */
export async function createContext(options: ContextOptions = {}): Promise<Context> {
  checkOptions('createContext', options, CREATE_CONTEXT_OPTIONS);
  const policy = policyOf(options);
  const isObserved = options.ui || options.eventLog !== undefined;
  const secret = options.token ?? process.env.ARCFLOW_TOKEN;
  const observers = isObserved ? await (await import('./ui/observers.js')).Observers.open(options, secret) : undefined;
  try {
    return new Context(await RealFleet.start(options, policy), observers);
  } catch (error) {
    await observers?.close();
    throw error;
  }
}
