import { fileURLToPath } from 'node:url';
import { LRUCache } from 'lru-cache';
import { CODE_URL } from '../../package-files.js';
import type { ArcflowEvent, StageInfo } from '../../scheduler/events.js';

/** Nodes of the lineage that are shown as one. */
export interface Fold {
  operator: string;
  /** As `file:line`, or empty for Arcflow's own code. */
  site: string;
  /** Its place in the order of first appearance. A parent that comes no earlier closes a loop. */
  row: number;
  /** The folds that it reads, and how often. */
  parents: Map<Fold, number>;
  kinds: Set<string>;
  nodes: number;
  cached: boolean;
  checkpoints: number;
  recomputed: number;
  running: number;
  tasks: number;
  ms: number;
}

const OWN_FOLDER = fileURLToPath(CODE_URL);
const MOST_UNFOLDED = 40;
const MOST_FOLDS = 300;
/** Parents are recent, or are constants that each round refreshes. */
const NODES_REMEMBERED = 20_000;

export function shortSite(site: string): string {
  if (site.includes(OWN_FOLDER) || /node_modules|^node:/.test(site)) return '';
  return /([^/\\]+:\d+):\d+$/.exec(site)?.[1] ?? '';
}

/** The lineage DAG: node by node while it is small, and then folded by place in the code, as a loop's rounds need. */
export class LineageGraph {
  nodes = 0;
  private readonly unfolded = new Folding(({ stage }) => String(stage));
  private readonly folded = new Folding(({ operator, site }) => `${operator} ${shortSite(site) && site}`);

  get isFolded(): boolean {
    return this.unfolded.folds.length > MOST_UNFOLDED;
  }

  get folds(): Fold[] {
    return (this.isFolded ? this.folded : this.unfolded).folds;
  }

  operatorOf(node: number): string | undefined {
    return this.folded.byNode.get(node)?.operator;
  }

  observe(event: ArcflowEvent): void {
    if (event.type === 'planned') this.nodes++;
    if (!this.isFolded) this.unfolded.observe(event);
    this.folded.observe(event);
  }
}

/** Adds up the events of all the nodes that have the same key. */
class Folding {
  readonly folds: Fold[] = [];
  readonly byNode = new LRUCache<number, Fold>({ max: NODES_REMEMBERED });
  private readonly byKey = new Map<string, Fold>();

  constructor(private readonly keyOf: (node: StageInfo) => string) {}

  observe(event: ArcflowEvent): void {
    if (!('stage' in event)) return;
    const fold = this.byNode.get(event.stage) ?? ('site' in event ? this.admit(event) : undefined);
    if (!fold) return;
    if (event.type === 'stageStarted') fold.running++;
    if (event.type === 'stageEnded') fold.running--;
    if (event.type === 'taskStarted' && event.recomputes) fold.recomputed++;
    if (event.type === 'taskEnded') fold.tasks++;
    if (event.type === 'taskEnded' && event.goal === 'store') fold.cached = true;
    if (event.type === 'taskEnded' || event.type === 'superstep') fold.ms += event.ms;
    if (event.type === 'checkpointed' || event.type === 'snapshot') fold.checkpoints++;
    if (event.type !== 'planned') return;
    fold.nodes++;
    fold.kinds.add(event.kind);
    for (const node of event.parents) {
      const parent = this.byNode.get(node);
      if (parent) fold.parents.set(parent, (fold.parents.get(parent) ?? 0) + 1);
    }
  }

  private admit(node: StageInfo): Fold {
    const isKnownOrFits = this.byKey.has(this.keyOf(node)) || this.folds.length < MOST_FOLDS;
    const key = isKnownOrFits ? this.keyOf(node) : '';
    let fold = this.byKey.get(key);
    if (!fold) {
      const name = isKnownOrFits
        ? { operator: node.operator, site: shortSite(node.site) }
        : { operator: 'all the rest', site: '' };
      const counts = { nodes: 0, cached: false, checkpoints: 0, recomputed: 0, running: 0, tasks: 0, ms: 0 };
      fold = { ...name, ...counts, row: this.folds.length, parents: new Map(), kinds: new Set() };
      this.byKey.set(key, fold);
      this.folds.push(fold);
    }
    this.byNode.set(node.stage, fold);
    return fold;
  }
}
