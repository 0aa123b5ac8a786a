import type { Clock } from '../fleet/host/clock.js';

interface Timer {
  at: number;
  callback: (() => void) | undefined;
}

/** A clock that jumps from one timer to the next. Timers that are due together fire in the order of their making. */
export class VirtualTime implements Clock {
  /** How many timers have fired. */
  fired = 0;
  private time = 0;
  /** Latest first. Most new timers are due soon, and so go in near the end. */
  private readonly timers: Timer[] = [];

  now(): number {
    return this.time;
  }

  after(ms: number, callback: () => void): () => void {
    return this.at(this.time + ms, callback);
  }

  at(at: number, callback: () => void): () => void {
    const timer: Timer = { at, callback };
    let place = this.timers.length;
    while (place > 0 && this.timers[place - 1].at <= at) place--;
    this.timers.splice(place, 0, timer);
    return () => (timer.callback = undefined);
  }

  /** Fires the next timer. */
  advance(): void {
    let timer = this.timers.pop();
    while (timer && !timer.callback) timer = this.timers.pop();
    if (!timer) return;
    this.time = timer.at;
    this.fired++;
    timer.callback!();
  }
}
