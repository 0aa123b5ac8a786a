import { CHECKS_PER_TIMEOUT } from '../links/heartbeat.js';

/** A report of a broken link is forgotten after ten heartbeat timeouts. */
const MEMORY_CHECKS = 10 * CHECKS_PER_TIMEOUT;

interface Peer {
  /** Unlike its id, an executor's address outlasts a rejoining. */
  address: string | undefined;
}

/**
 * Finds the executor at fault when some cannot reach each other, though all of them reach the driver. Left in the
 * fleet, it would fail the same work again and again.
 */
export class FailureDetector<P extends Peer> {
  private now = 0;
  private open: { reporter: P; suspect: P; at: number }[] = [];
  /** How often each executor has stayed while its opponent was put out. */
  private readonly timesSpared = new WeakMap<P, number>();
  private readonly bans = new Map<Peer['address'], { checks: number; until: number }>();

  report(reporter: P, suspect: P): void {
    this.open.push({ reporter, suspect, at: this.now });
  }

  /** An executor has left, which explains all reports of it and by it. */
  forget(peer: P): void {
    this.open = this.open.filter(({ reporter, suspect }) => reporter !== peer && suspect !== peer);
  }

  isBanned(address: Peer['address']): boolean {
    return this.now < (this.bans.get(address)?.until ?? 0);
  }

  /** Called at every check of the heartbeats. Returns the peer to put out, if there is one. */
  findCulprit(): P | undefined {
    this.now++;
    this.open = this.open.filter(({ at }) => this.now - at < MEMORY_CHECKS);
    const opponents = new Map<P, P[]>();
    const note = (peer: P, other: P): unknown => opponents.get(peer)?.push(other) ?? opponents.set(peer, [other]);
    // The newest reports wait a check, in case they are of an executor whose death is about to be heard of.
    for (const { reporter, suspect } of this.open.filter(({ at }) => this.now - at > 1)) {
      note(suspect, reporter);
      note(reporter, suspect);
    }

    // One broken link may be chance. Whoever is at odds with most is the one cut off. In a tie it is whoever has been
    // spared most, or one that is cut off could outlast a whole line of sound executors.
    const breadthOf = (peer: P): number => new Set(opponents.get(peer)).size;
    const timesSparedOf = (peer: P): number => this.timesSpared.get(peer) ?? 0;
    const suspects = [...opponents.keys()].filter(peer => opponents.get(peer)!.length > 1);
    const [culprit] = suspects.sort((a, b) => breadthOf(b) - breadthOf(a) || timesSparedOf(b) - timesSparedOf(a));
    if (!culprit) return undefined;
    for (const peer of new Set(opponents.get(culprit))) this.timesSpared.set(peer, timesSparedOf(peer) + 1);

    // Each ban is twice as long as the last, so a lasting fault disturbs a job only a few times.
    const checks = 2 * (this.bans.get(culprit.address)?.checks ?? CHECKS_PER_TIMEOUT);
    this.bans.set(culprit.address, { checks, until: this.now + checks });
    return culprit;
  }
}
