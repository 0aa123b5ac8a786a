/** A two-way channel that delivers messages in order, or closes. */
export interface Link<In, Out> {
  send(message: Out): void;
  /** Closes both ends, and calls this end's `onClose` at once. */
  close(reason: string): void;
  /** Rises with every message, or piece of one, that arrives. */
  readonly received: number;
  onMessage: (message: In) => void;
  onClose: (reason: string) => void;
}

/** A link's bookkeeping: it closes once, and nothing is delivered or sent afterwards. */
export abstract class BaseLink<In, Out> implements Link<In, Out> {
  onMessage: (message: In) => void = () => {};
  onClose: (reason: string) => void = () => {};
  received = 0;
  protected closed = false;

  send(message: Out): void {
    if (!this.closed) this.transmit(message);
  }

  close(reason: string): void {
    if (this.closed) return;
    this.closed = true;
    this.disconnect(reason);
    this.onClose(reason);
  }

  protected deliver(message: In): void {
    this.received++;
    if (!this.closed) this.onMessage(message);
  }

  protected abstract transmit(message: Out): void;
  protected abstract disconnect(reason: string): void;
}

class LocalLink<In, Out> extends BaseLink<In, Out> {
  other!: LocalLink<Out, In>;

  protected transmit(message: Out): void {
    queueMicrotask(() => this.other.deliver(message));
  }

  protected disconnect(reason: string): void {
    this.other.close(reason);
  }
}

/** The two ends of a link within one thread. */
export function localLinks<A, B>(): [Link<A, B>, Link<B, A>] {
  const one = new LocalLink<A, B>();
  const two = new LocalLink<B, A>();
  one.other = two;
  two.other = one;
  return [one, two];
}
