import type { Happening } from '../../scheduler/events.js';
import type { PlanNode } from '../../scheduler/plan.js';
import { workBetweenSaves, type Policy } from '../../scheduler/policy.js';
import type { Tally } from '../../scheduler/protocol.js';
import { decode, encode } from '../../wire/codec.js';
import type { Frame } from '../../wire/frame.js';
import type { Clock } from '../clock.js';
import type { DriverVariables } from '../driver-variables.js';
import type { Offer } from '../messages.js';
import { Fingerprints } from './fingerprints.js';
import type { JobRecord, Slot } from './job-record.js';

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
  snapshot: string;
  step: number;
  /** The encoded answers, from one snapshot to the next. */
  chapters: Frame[];
  offers: Omit<Offer, 'type'>[];
}

interface Diary {
  slot: Slot;
  chapters: Frame[];
  recent: Answer[];
}

/** State of the driver's own that outlives the driver. */
export interface SavedState<T> {
  /** What an earlier driver of the same job last saved. */
  readonly restored: T | undefined;
  /** Says that the state has changed. `take` is called if a save is due, which takes about 5% of the time at most. */
  update(take: () => T): void;
  /** The work is done. Until this is called, closing the context leaves the state for another run. */
  finish(): void;
}

export interface World {
  clock: Clock;
  policy: Policy;
  variables: DriverVariables;
  emit(event: Happening): void;
}

/** Lets a job whose driver was killed go on: the new driver runs the same code, and is handed what the old one saved. */
export class Resumption {
  private readonly fingerprints = new Fingerprints();
  private readonly diaries = new WeakMap<PlanNode, Diary>();
  /** The slot that rests on each snapshot, by the name of its first partition's file. */
  private readonly resting = new Map<string, Slot>();
  private unfinishedStates = 0;
  /** What a driver declares after it has restored state of its own may rightly differ from the first time. */
  private hasOwnState = false;

  constructor(
    readonly record: JobRecord,
    private readonly world: World,
  ) {}

  /** Throws if the saved progress in this node's place was made from something else. */
  declared(node: PlanNode): void {
    this.fingerprints.take(node);
    // An action is known by its dataset, since its own arguments may follow the driver's free memory.
    if (node.role.kind === 'result') this.record.open(this.fingerprints.of(node.dependencies[0].parent));
    if (node.role.kind !== 'program') return;
    const slot = this.record.slot(node.operator, this.fingerprints.of(node));
    const frame = this.record.claim(slot, this.hasOwnState);
    const saved = frame && decode<SavedProgram>(frame);
    const isWhole = saved && this.record.has(`${saved.snapshot}-0`);
    this.diaries.set(node, { slot, chapters: isWhole ? saved.chapters : [], recent: [] });
    if (!isWhole) return;
    node.inherited = { snapshot: `../${saved.snapshot}`, firstStep: saved.step };
    this.resting.set(`../${saved.snapshot}-0`, slot);
    for (const offer of saved.offers) this.world.variables.offer(offer);
  }

  /** A coordinator is starting. Gives the answers to the steps that its first run will not repeat. */
  begin(node: PlanNode, step: number): Answer[] {
    const diary = this.diaries.get(node)!;
    diary.recent = [];
    if (step === 0) diary.chapters = [];
    else this.world.emit({ type: 'resumed', operator: node.operator, step });
    return diary.chapters.flatMap(chapter => decode<Answer[]>(chapter));
  }

  answered(node: PlanNode, answer: Answer): void {
    this.diaries.get(node)!.recent.push(answer);
  }

  /** @param firstUnsaved the step of the first answer that is in no chapter yet */
  snapshotTaken(node: PlanNode, name: string, step: number, firstUnsaved: number): void {
    const { slot, chapters, recent } = this.diaries.get(node)!;
    // A run that replays its log may take a snapshot of a step that has long been answered.
    chapters.push(encode(recent.splice(0, step - firstUnsaved)));
    const offers = node.variables.flatMap(({ id }) => this.world.variables.bestOffer(id) ?? []);
    const saved: SavedProgram = { snapshot: `${this.record.folder.run}/${name}`, step, chapters, offers };
    if (!this.record.save(slot, encode(saved))) return;
    for (const [file, other] of this.resting) if (other === slot) this.resting.delete(file);
    this.resting.set(`${name}-0`, slot);
    this.world.emit({ type: 'saved', operator: node.operator });
  }

  /** A checkpoint's file is about to go. */
  removing(name: string): void {
    const slot = this.resting.get(name);
    if (this.resting.delete(name)) this.record.drop(slot!);
  }

  state<T>(name: string, node: PlanNode, args: Frame): SavedState<T> {
    const { record, world } = this;
    const slot = record.slot(`state of ${name}`, this.fingerprints.derived(node, args));
    record.open(slot.fingerprint);
    const frame = record.claim(slot);
    if (frame) world.emit({ type: 'resumed', operator: name });
    this.hasOwnState = true;
    this.unfinishedStates++;
    let dueAt = world.clock.now() + world.policy.snapshotAfter;
    return {
      restored: frame && decode<T>(frame),
      update(take) {
        const startedAt = world.clock.now();
        if (startedAt < dueAt) return;
        if (record.save(slot, encode(take()))) world.emit({ type: 'saved', operator: name });
        const now = world.clock.now();
        dueAt = now + workBetweenSaves(world.policy, now - startedAt);
      },
      finish: () => {
        if (dueAt < Infinity) this.unfinishedStates--;
        dueAt = Infinity;
      },
    };
  }

  close(jobsEndedWell: boolean): void {
    this.record.close(jobsEndedWell && this.unfinishedStates === 0);
  }
}
