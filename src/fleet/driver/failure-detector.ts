import { CHECKS_PER_TIMEOUT } from '../links/heartbeat.js';

/** A complaint is forgotten after ten heartbeat timeouts. */
const MEMORY_CHECKS = 10 * CHECKS_PER_TIMEOUT;

interface Party {
  /** Unlike its id, an executor's address outlasts a rejoining. */
  address: string | undefined;
}

/**
 * Finds the executor at fault when some cannot reach each other, though all of them reach the driver. Left in the
 * fleet, it would fail the same work again and again.
 */
export class Complaints<P extends Party> {
  private now = 0;
  private open: { plaintiff: P; accused: P; at: number }[] = [];
  /** How often each executor has stayed while its opponent was put out. */
  private readonly sparings = new WeakMap<P, number>();
  private readonly bans = new Map<Party['address'], { checks: number; until: number }>();

  file(plaintiff: P, accused: P): void {
    this.open.push({ plaintiff, accused, at: this.now });
  }

  /** An executor has left, which explains all complaints of it and by it. */
  withdraw(party: P): void {
    this.open = this.open.filter(({ plaintiff, accused }) => plaintiff !== party && accused !== party);
  }

  isBarred(address: Party['address']): boolean {
    return this.now < (this.bans.get(address)?.until ?? 0);
  }

  /** Called at every check of the pulses. Returns the party to put out, if there is one. */
  judge(): P | undefined {
    this.now++;
    this.open = this.open.filter(({ at }) => this.now - at < MEMORY_CHECKS);
    const opponents = new Map<P, P[]>();
    const note = (party: P, other: P): unknown => opponents.get(party)?.push(other) ?? opponents.set(party, [other]);
    // The newest complaints wait a check, in case they are of an executor whose death is about to be heard of.
    for (const { plaintiff, accused } of this.open.filter(({ at }) => this.now - at > 1)) {
      note(accused, plaintiff);
      note(plaintiff, accused);
    }

    // One broken link may be chance. Whoever is at odds with most is the one cut off. In a tie it is whoever has been
    // spared most, or one that is cut off could outlast a whole line of sound executors.
    const breadthOf = (party: P): number => new Set(opponents.get(party)).size;
    const sparingsOf = (party: P): number => this.sparings.get(party) ?? 0;
    const suspects = [...opponents.keys()].filter(party => opponents.get(party)!.length > 1);
    const [culprit] = suspects.sort((a, b) => breadthOf(b) - breadthOf(a) || sparingsOf(b) - sparingsOf(a));
    if (!culprit) return undefined;
    for (const party of new Set(opponents.get(culprit))) this.sparings.set(party, sparingsOf(party) + 1);

    // Each ban is twice as long as the last, so a lasting fault disturbs a job only a few times.
    const checks = 2 * (this.bans.get(culprit.address)?.checks ?? CHECKS_PER_TIMEOUT);
    this.bans.set(culprit.address, { checks, until: this.now + checks });
    return culprit;
  }
}
