// The contract of a format: a look at a file's head on the driver, then a parse of each split on an executor.
import type { InputFile } from '../text/bytes.js';
import type { Dialect } from '../text/rows.js';
import type { FileSplit } from '../text/splits.js';
import type { Collector, SplitSummary } from './collector.js';
import type { Metadata, Request } from './request.js';

/** The sizes in a header. */
export interface Declaration {
  /** The file and line. */
  where: string;
  /** The vertices are numbered from 1, or from 0, up to this count. */
  vertices?: number;
  edges?: number;
  /** It stands in a comment, which nobody updates, so a file that falls short of it is still read. */
  isRemark?: boolean;
  /** Some writers of the format count an undirected edge once at each end. */
  mayCountTwice?: boolean;
}

export interface Schema<Plan> extends Partial<Metadata> {
  /** What the parser needs to know. */
  plan: Plan;
  /** Where the rows begin, and how they are written. Without it the file is parsed whole. */
  rows?: { start: number; dialect?: Dialect };
  declared?: Declaration;
  /** The format lists every vertex, so one that occurs only in an edge is worth a warning. */
  listsVertices?: boolean;
  /** If every edge turns out to be listed in both directions, the graph is undirected and has each once. */
  mayListBothWays?: boolean;
}

export interface Reader<Plan> {
  /** `first` is the schema of the first part, for a later part of the same data set, which may lack a header. */
  inferSchema(file: InputFile, request: Request, first?: Schema<Plan>): Schema<Plan>;
  parse(split: FileSplit, plan: Plan, collector: Collector): void;
  /** Checks what only all the splits together can show. */
  conclude?(plan: Plan, found: SplitSummary[]): void;
}
