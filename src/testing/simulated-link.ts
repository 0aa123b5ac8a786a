import { BaseLink } from '../fleet/links/link.js';
import type { VirtualTime } from './virtual-time.js';

/** What becomes of one message. */
export interface Passage {
  delay: number;
  /** It never arrives, and nor does anything after it. The ends learn of that this much later, if ever. */
  lostUntil?: number;
  /** It arrives again this much later. */
  echo?: number;
}

export interface Medium {
  time: VirtualTime;
  /** A message as it comes out at the other end. */
  copy<T>(message: T): T;
  passage(link: SimulatedLink<unknown, unknown>, message: unknown): Passage;
}

/** One end of a link in virtual time. */
export class SimulatedLink<In, Out> extends BaseLink<In, Out> {
  other!: SimulatedLink<Out, In>;
  /** Called when this end closes, before its `onClose`. */
  onDisconnect: () => void = () => {};
  /** Called with each message that this end sends or is given. */
  onTraffic: (message: In | Out) => void = () => {};
  private lastArrival = 0;
  private severed = false;

  /** @param owner the executor or driver at this end */
  constructor(
    private readonly medium: Medium,
    readonly owner: string,
  ) {
    super();
  }

  static pair<A, B>(medium: Medium, ownerA: string, ownerB: string): [SimulatedLink<A, B>, SimulatedLink<B, A>] {
    const a = new SimulatedLink<A, B>(medium, ownerA);
    const b = new SimulatedLink<B, A>(medium, ownerB);
    a.other = b;
    b.other = a;
    return [a, b];
  }

  /** Nothing more gets through from this end, not even the news that it has closed. */
  sever(): void {
    this.severed = true;
  }

  protected transmit(message: Out): void {
    const { time, copy } = this.medium;
    this.onTraffic(message);
    const { delay, lostUntil, echo } = this.medium.passage(this as SimulatedLink<unknown, unknown>, message);
    if (lostUntil !== undefined) {
      this.sever();
      if (lostUntil < Infinity) for (const end of [this, this.other]) time.after(lostUntil, () => end.close('reset'));
    }
    if (this.severed) return;
    const arrival = (this.lastArrival = Math.max(this.lastArrival, time.now() + delay));
    for (const at of echo === undefined ? [arrival] : [arrival, arrival + echo]) {
      const received = copy(message);
      time.at(at, () => this.other.deliver(received));
    }
  }

  protected override deliver(message: In): void {
    if (!this.closed) this.onTraffic(message);
    super.deliver(message);
  }

  protected disconnect(): void {
    const { time } = this.medium;
    this.onDisconnect();
    if (!this.severed)
      time.at(Math.max(this.lastArrival, time.now()) + 1, () => this.other.close('the connection closed'));
  }
}
