import { Exchange, sharedArray, type Superstep } from '../../../advanced.js';
import { INNER, type NetworkPart, type SolutionPart, type Terminal } from '../network.js';
import { Border, type Crossings, type Transfers } from './border.js';
import type { DischargeSet, LocalSolver } from './discharge-set.js';
import { ExactFlow, type Pass } from './exact-flow.js';
import { Pseudoflow } from './pseudoflow.js';
import { PushRelabel } from './push-relabel.js';
import { isScattered, renumber, restore, type Renumbering } from './renumbering.js';
import { buildResidualNetwork, extractFlow, type CapacityGraph, type ResidualNetwork } from './residual-network.js';
import { Tiers } from './tiers.js';

const LOCAL_SOLVERS = { 'push-relabel': PushRelabel, pseudoflow: Pseudoflow };
export type Method = keyof typeof LOCAL_SOLVERS;

/** Flow for the receiver's vertices, or the slots of its ghosts whose vertices have just been given a tier. */
type BorderMessage = { transfers: Transfers } | { reached: Int32Array };

export interface Search {
  terminal: Terminal;
  tier: number;
  outwards: boolean;
}

export interface TierReport {
  /** Whether the tier touches a border, so that there may be a next one. */
  spreads: boolean;
  /** How many of its vertices have excess; and in the report on tier 0, how many in the whole region have. */
  active: number;
  activeInRegion: number;
}

/** What exists during one pass. */
interface PassState {
  network: ResidualNetwork;
  tiers: Tiers;
  solver: LocalSolver;
  /** Whether the flow is being pushed backwards, from the sinks to the sources. */
  reversed: boolean;
}

/** One partition's state in the flow program. Each public method is a superstep. */
export class Region {
  private readonly part: NetworkPart;
  private readonly renumbering: Renumbering | undefined;
  private readonly exactFlow: ExactFlow;
  /** Of every local vertex, once the mirrors have been told. */
  private readonly role: Uint8Array;
  private border!: Border;
  private graph!: CapacityGraph;
  private state: PassState | undefined;
  private sourceSide!: Uint8Array;

  constructor(
    given: NetworkPart,
    undirected: boolean,
    private readonly method: Method,
  ) {
    const { part, renumbering } = isScattered(given) ? renumber(given) : { part: given, renumbering: undefined };
    this.part = part;
    this.renumbering = renumbering;
    this.exactFlow = new ExactFlow(part, undirected);
    this.role = new Uint8Array(part.layout.ids.length);
    this.role.set(part.role);
  }

  get solution(): SolutionPart {
    const solution = { flow: this.exactFlow.flow!, sourceSide: this.sourceSide };
    return this.renumbering ? restore(solution, this.renumbering) : solution;
  }

  shareRoles(step: Superstep): void {
    new Exchange(this.part.layout).toMirrors(step, this.role);
  }

  /** Tells the neighbours of the edges that lead to them. Returns the capacity left at the sources and the sinks. */
  connect(step: Superstep, pass: Pass): [atSources: number, atSinks: number] {
    const { layout, adjacency } = this.part;
    new Exchange(layout).receive(step, this.role);
    const { forward, backward, atTerminals } = this.exactFlow.capacities(this.role, pass);
    this.graph = { ...adjacency, forward, backward };
    this.border = new Border(layout);
    if (step.partitions > 1) this.border.describe(this.graph).forEach((crossings, to) => step.send(to, crossings));
    return atTerminals;
  }

  /** Builds the residual network. If `reversed`, every edge is turned round, for a preflow from the sinks. */
  build(step: Superstep<Crossings>, reversed: boolean): void {
    const { role } = this.part;
    const incoming = step.inbox.map(({ message }) => message);
    const graph = incoming.length > 0 ? this.border.extend(this.graph, incoming) : this.graph;
    this.graph = reversed ? { ...graph, forward: graph.backward, backward: graph.forward } : graph;
    const network = buildResidualNetwork(this.graph, role.length, reversed);
    const solver = new LOCAL_SOLVERS[this.method](network);
    this.state = { network, reversed, solver, tiers: new Tiers(network, role) };
    this.border.openPorts(network);
  }

  /** Saturates every arc that leaves the terminals of one kind. */
  flood(step: Superstep<BorderMessage>, from: Terminal): void {
    const { role } = this.part;
    const { firstArc, arcHead, mate, residual, excess } = this.state!.network;
    for (let vertex = 0; vertex < role.length; vertex++) {
      if (role[vertex] !== from) continue;
      for (let arc = firstArc[vertex]; arc < firstArc[vertex + 1]; arc++) {
        excess[arcHead[arc]] += residual[arc];
        residual[mate[arc]] += residual[arc];
        residual[arc] = 0;
      }
    }
    this.sendTransfers(step);
  }

  /** Finds one tier, and tells the neighbours which of their ghosts are in it. */
  findTier(step: Superstep<BorderMessage>, { terminal, tier: number, outwards }: Search): TierReport {
    const { tiers } = this.state!;
    this.receiveTransfers(step);
    if (number === 0) tiers.restart(terminal);
    for (const { from, message } of step.inbox) {
      if (number === 0 || !('reached' in message)) continue;
      for (const slot of message.reached) tiers.seed(this.border.neighbours[from].ghosts[slot], number - 1);
    }
    tiers.spread(outwards);

    let spreads = false;
    this.border.neighbours.forEach(({ shared }, to) => {
      const reached: number[] = [];
      for (let slot = 0; slot < shared.length; slot++) if (tiers.tier[shared[slot]] === number) reached.push(slot);
      if (reached.length > 0) step.send(to, { reached: Int32Array.from(reached) });
      spreads ||= reached.length > 0;
    });
    const activeInRegion = number === 0 ? this.activeInRegion() : 0;
    return { spreads, active: this.activeIn(tiers.setOf(number)), activeInRegion };
  }

  /** Moves the excess of one tier into the tier below. Says whether any of it crossed a border. */
  drainTier(step: Superstep<BorderMessage>, number: number): boolean {
    const { tiers, solver } = this.state!;
    this.receiveTransfers(step);
    const set = tiers.setOf(number);
    if (this.activeIn(set) === 0) return false;
    solver.solve(set);
    return this.sendTransfers(step);
  }

  /** For a lone region: moves all the excess that can get there to the terminals of one kind. */
  drainAll(_step: Superstep, terminal: Terminal): void {
    const { tiers, solver } = this.state!;
    if (this.activeInRegion() > 0) solver.solve(tiers.wholeSet(terminal));
  }

  /** Ends a pass, after a search from the sources. Returns the number of edges between the two sides of the cut. */
  settle(_step: Superstep, pass: Pass): number {
    const { network, tiers, reversed } = this.state!;
    const { offsets, targets } = this.part.adjacency;
    const { tier } = tiers;
    this.sourceSide = sharedArray(Uint8Array, this.part.role.length);
    for (let vertex = 0; vertex < this.sourceSide.length; vertex++) this.sourceSide[vertex] = tier[vertex] >= 0 ? 1 : 0;
    this.exactFlow.record(pass, flow => extractFlow(network, this.graph, reversed ? -1 : 1, flow));
    this.state = undefined;

    let cutEdges = 0;
    for (let source = 0; pass.unit > 1n && source < this.sourceSide.length; source++) {
      for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
        if (tier[source] >= 0 !== tier[targets[edge]] >= 0) cutEdges++;
      }
    }
    return cutEdges;
  }

  private activeIn({ members, sinks, size }: DischargeSet): number {
    const { excess } = this.state!.network;
    let active = 0;
    for (let index = sinks; index < size; index++) if (excess[members[index]] > 0) active++;
    return active;
  }

  private activeInRegion(): number {
    const { excess } = this.state!.network;
    const { role } = this.part;
    let active = 0;
    for (let vertex = 0; vertex < role.length; vertex++) if (excess[vertex] > 0 && role[vertex] === INNER) active++;
    return active;
  }

  private sendTransfers(step: Superstep<BorderMessage>): boolean {
    let sent = false;
    for (let to = 0; to < step.partitions; to++) {
      const transfers = this.border.collect(this.state!.network, to);
      if (transfers.length > 0) step.send(to, { transfers });
      sent ||= transfers.length > 0;
    }
    return sent;
  }

  private receiveTransfers(step: Superstep<BorderMessage>): void {
    for (const { from, message } of step.inbox) {
      if ('transfers' in message) this.border.receive(this.state!.network, from, message.transfers);
    }
  }
}
