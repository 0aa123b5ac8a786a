// What travels on the three kinds of link: driver and executor, executor and executor, executor and compute thread.
import type {
  Failure,
  NodeDefinition,
  Order,
  Report,
  StepOutcome,
  TaskOutcome,
  TaskSpec,
} from '../../scheduler/protocol.js';
import type { Block, Segment } from '../../storage/block.js';
import type { Frame } from '../../wire/frame.js';
import type { FileAnswer, FileQuestion, FileRequest } from '../files/file-protocol.js';
import type { Cancellations } from '../thread/cancellations.js';
import type { Link } from './link.js';

/** A better value for a shared best, with its evidence. */
export interface Offer {
  type: 'offer';
  variable: number;
  value: number;
  witness: Frame;
}

/** The answer to `measure`, in bytes. */
export interface MemoryUse {
  type: 'memory';
  stored: number;
  resident: number;
}

export interface Hello {
  type: 'hello';
  version: string;
  host: string;
  pid: number;
  threads: number;
  /** Where peers reach it. The embedded executor has no peers. */
  address?: string;
}

export type ToExecutor =
  | Order
  | { type: 'welcome'; id: string; checkpointFolder: string; heartbeatMs: number }
  | { type: 'heartbeat' }
  | { type: 'measure' }
  | { type: 'refused'; reason: string }
  | { type: 'peer'; id: string; address: string | undefined }
  | { type: 'modules'; modules: string[] }
  | FileAnswer
  | { type: 'raise'; variable: number; value: number };

export type FromExecutor =
  Report | Hello | Offer | MemoryUse | FileQuestion | { type: 'heartbeat' } | { type: 'unreachable'; peer: string };

/** All that one partition of a program sent to another in one superstep. */
export interface Mail {
  from: number;
  to: number;
  frame: Frame;
}

/** A place in the answer to a fetch: the index of a block in the request, and of a segment in its bucket. */
export type Cursor = [block: number, segment: number];

export type PeerMessage =
  | { type: 'fetch'; request: number; blocks: number[]; bucket: number; cursor: Cursor }
  | { type: 'page'; request: number; frames: [block: number, frame: Frame][]; next?: Cursor; missing: number[] }
  | { type: 'mail'; run: number; step: number; mail: Mail[] }
  /** A pong confirms that the first `sent` fetches and mails on its link have arrived. */
  | { type: 'ping' | 'pong'; sent: number };

/** The stored records that one step reads. */
export interface StepInput {
  /** Absent if the thread already holds the block. */
  segments?: Segment[];
  /** The id under which the thread is to hold it, decoded, until told to forget it. */
  hold?: number;
}

export interface ThreadSettings {
  scratchFolder: string;
  checkpointFolder: string;
  /** The bytes that one task may use before it should spill. */
  taskMemory: number;
  /** The bytes that the executor's block store may hold. */
  storeMemory: number;
  cancellations: Cancellations;
}

/** A shared variable's definition comes with a cell that all threads of the executor see. */
export type ThreadDefinition = NodeDefinition & { cell?: Float64Array };

export interface ThreadSuperstep {
  type: 'superstep';
  run: number;
  step: number;
  command: Frame;
  redraws: number;
  snapshot?: string;
  inboxes: [partition: number, mail: Mail[]][];
}

export type ToThread =
  | { type: 'settings'; settings: ThreadSettings }
  | { type: 'modules'; modules: string[] }
  | { type: 'task'; task: TaskSpec; definitions: ThreadDefinition[]; inputs: (StepInput | undefined)[] }
  | ThreadSuperstep
  | { type: 'endRun'; run: number }
  | { type: 'forget'; nodes: number[]; blocks: number[] };

export type FromThread =
  /** The thread goes on holding the side outputs, until told to forget them. */
  | { type: 'done'; outcome: TaskOutcome; block?: Block; sideBlocks?: [id: number, block: Block][] }
  | { type: 'failed'; attempt: number; failure: Failure; warnings?: string[] }
  | { type: 'stepped'; run: number; step: number; outcomes: StepOutcome[]; mail: Mail[] }
  | { type: 'runFailed'; run: number; failure: Failure }
  /** The thread is blocked until the driver's answer has been put into `replyBuffer`. */
  | { type: 'file'; request: FileRequest; replyBuffer: SharedArrayBuffer }
  | Offer;

export type DriverLink = Link<ToExecutor, FromExecutor>;
export type ExecutorLink = Link<FromExecutor, ToExecutor>;
export type PeerLink = Link<PeerMessage, PeerMessage>;
export type ThreadLink = Link<FromThread, ToThread>;
