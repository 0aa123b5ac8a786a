import { messageOf } from '../../errors.js';
import type { UntimedEvent } from '../../scheduler/events.js';
import type { PlanNode } from '../../scheduler/lineage/plan.js';
import { workBetweenSaves, type Policy } from '../../scheduler/policy.js';
import type { Tally } from '../../scheduler/protocol.js';
import { isOwnModule } from '../../wire/closures/own-code.js';
import type { Reference } from '../../wire/closures/references.js';
import { decode, encode } from '../../wire/codec.js';
import type { Frame } from '../../wire/frame.js';
import type { DriverVariables } from '../driver/driver-variables.js';
import type { Clock } from '../host/clock.js';
import type { Offer } from '../links/messages.js';
import { Fingerprints } from './fingerprints.js';
import type { JobRecord, StateKey } from './job-record.js';
import { STATE_PREFIX } from './manifest.js';

/** What a coordinator was told of one superstep. */
export interface Answer {
  reports: Frame[];
  tallies: Tally[];
}

/**
 * A partition program on disk. Its partitions are in the snapshot. Its coordinator is a function under way, which
 * cannot be saved; but it is deterministic, so giving a new one the same answers brings it to the same place.
 */
interface SavedProgram {
  step: number;
  /** The segments of its answer log, each from one snapshot to the next. The name is part of the stored format. */
  chapters: Frame[];
  offers: Omit<Offer, 'type'>[];
}

/** A coordinator's answers: encoded segments up to the last snapshot, and those that came after it. */
interface AnswerLog {
  key: StateKey;
  segments: Frame[];
  recent: Answer[];
}

/** State of the driver's own that outlives the driver. */
export interface SavedState<T> {
  /** What an earlier driver of the same job last saved. */
  readonly restored: T | undefined;
  /** Whether `restored` was saved by another release, and taken over unchecked under `adoptCheckpoint`. */
  readonly adopted?: boolean;
  /** Says that the state has changed. `take` is called if a save is due, which takes about 5% of the time at most. */
  update(take: () => T): void;
  /** The work is done. Until this is called, closing the context leaves the state for another run. */
  finish(): void;
}

/** With what only the engine needs to know of adopted state. */
export interface ClaimedState<T> extends SavedState<T> {
  /** The partition count of the dataset that it was saved for, if that is known. */
  readonly partitions?: number;
}

export interface ResumptionOptions {
  clock: Clock;
  policy: Policy;
  variables: DriverVariables;
  emit(event: UntimedEvent): void;
}

/** Lets a job whose driver was killed go on: the new driver runs the same code, and is handed what the old one saved. */
export class Resumption {
  /** The operators of the datasets that were collected resumably, and for which nothing had been saved. */
  readonly namesWithoutProgress = new Set<string>();
  private readonly fingerprints = new Fingerprints();
  private readonly answerLogs = new WeakMap<PlanNode, AnswerLog>();
  /** The saved state that needs each snapshot, by the name of its first partition's file below the user's folder. */
  private readonly keyOfSnapshot = new Map<string, StateKey>();
  private unfinishedStates = 0;
  /** What a driver declares after it has restored state of its own may rightly differ from the first time. */
  private hasOwnState = false;
  private skipsRounds = false;

  constructor(
    readonly record: JobRecord,
    private readonly options: ResumptionOptions,
  ) {}

  /** Throws if the saved progress in this node's place was made from something else. */
  declared(node: PlanNode): void {
    this.fingerprints.take(node);
    if (!this.skipsRounds) node.seed = this.record.fixSeed(node.seed - node.id) + node.id;
    // An action is known by its dataset, since its own arguments may follow the driver's free memory.
    if (node.role.kind === 'result') this.record.open(this.fingerprints.of(node.dependencies[0].parent));
    if (node.role.kind !== 'program') return;
    const key = this.record.nextKey(node.operator, this.fingerprints.of(node), node.partitions);
    const saved = this.record.claim(key, this.hasOwnState);
    const program = saved && decode<SavedProgram>(saved.frame);
    this.answerLogs.set(node, { key, segments: program?.chapters ?? [], recent: [] });
    if (!program) return;
    node.inherited = { snapshot: `../${saved.snapshot}`, firstStep: program.step };
    this.keyOfSnapshot.set(`${saved.snapshot}-0`, key);
    for (const offer of program.offers) this.options.variables.offer(offer);
  }

  /** A coordinator is starting. Gives the answers to the steps that its first run will not repeat. */
  begin(node: PlanNode, step: number): Answer[] {
    const log = this.answerLogs.get(node)!;
    log.recent = [];
    if (step === 0) log.segments = [];
    else this.options.emit({ type: 'resumed', operator: node.operator, step });
    return log.segments.flatMap(segment => decode<Answer[]>(segment));
  }

  answered(node: PlanNode, answer: Answer): void {
    this.answerLogs.get(node)!.recent.push(answer);
  }

  /** @param firstUnsaved the step of the first answer that is in no segment yet */
  snapshotTaken(node: PlanNode, name: string, step: number, firstUnsaved: number): void {
    const { key, segments, recent } = this.answerLogs.get(node)!;
    // A run that replays its log may take a snapshot of a step that has long been answered.
    segments.push(encode(recent.splice(0, step - firstUnsaved)));
    const offers = node.variables.flatMap(({ id }) => this.options.variables.bestOffer(id) ?? []);
    const saved: SavedProgram = { step, chapters: segments, offers };
    const snapshot = this.fileOf(name);
    // If the save fails, the saved state keeps its older snapshot until the program is done with this one.
    for (const [file, other] of this.keyOfSnapshot) if (other === key) this.keyOfSnapshot.delete(file);
    this.keyOfSnapshot.set(`${snapshot}-0`, key);
    if (this.record.save(key, encode(saved), snapshot)) this.options.emit({ type: 'saved', operator: node.operator });
  }

  /** The scheduler is done with a checkpoint's file. */
  remove(name: string): void {
    const file = this.fileOf(name);
    const key = this.keyOfSnapshot.get(file);
    if (this.keyOfSnapshot.delete(file)) this.record.drop(key!);
    this.record.discard(file);
  }

  /** The caller calls `announce` once it has decided to use what is restored. */
  state<T>(name: string, node: PlanNode, args: Frame): ClaimedState<T> {
    const { record, options } = this;
    const key = record.nextKey(STATE_PREFIX + name, this.fingerprints.derived(node, args), node.partitions);
    record.open(key.fingerprint);
    const saved = record.claim(key);
    const restored = saved?.origin ? this.adopt<T>(name, saved.frame, saved.origin) : saved && decode<T>(saved.frame);
    this.hasOwnState = true;
    this.unfinishedStates++;
    let dueAt = options.clock.now() + options.policy.snapshotAfter;
    return {
      restored,
      adopted: restored !== undefined && saved?.origin !== undefined,
      partitions: saved?.partitions,
      update(take) {
        const startedAt = options.clock.now();
        if (startedAt < dueAt) return;
        if (record.save(key, encode(take()))) options.emit({ type: 'saved', operator: name });
        const now = options.clock.now();
        dueAt = now + workBetweenSaves(options.policy, now - startedAt);
      },
      finish: () => {
        if (dueAt < Infinity) this.unfinishedStates--;
        dueAt = Infinity;
      },
    };
  }

  /** A loop goes on from its saved state. Its next datasets get the ids of its first, and must not get their numbers. */
  skipRounds(): void {
    this.skipsRounds = true;
  }

  announce(name: string): void {
    this.options.emit({ type: 'resumed', operator: name });
  }

  close(jobsEndedWell: boolean): void {
    this.record.close(jobsEndedWell && this.unfinishedStates === 0);
  }

  private adopt<T>(name: string, frame: Frame, origin: string): T | undefined {
    try {
      return decode<T>(frame, { relocate: byPublicName });
    } catch (error) {
      const cause = messageOf(error);
      this.record.warn(`the state of ${name} by ${origin} holds code that is gone, so it is recomputed (${cause})`);
      return undefined;
    }
  }

  /** From the scheduler's name of a file to its path below the user's folder. */
  private fileOf(name: string): string {
    return name.startsWith('../') ? name.slice(3) : `${this.record.folder.run}/${name}`;
  }
}

/** Arcflow's modules move between releases, and only what the package exports keeps its name and its meaning. */
function byPublicName([module, ...path]: Reference): Reference {
  return [isOwnModule(module) ? './index.js' : module, ...path];
}
