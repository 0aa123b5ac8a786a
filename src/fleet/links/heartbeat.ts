/** Checks on a link happen this many times within the time that it may stay silent. */
export const CHECKS_PER_TIMEOUT = 10;

/**
 * Counts the checks for which a link has been silent. It reads no clock, so a process that was itself blocked blames
 * nobody, and any part of a long message counts as a sign of life.
 */
export class HeartbeatMonitor {
  private seen = -1;
  private silentChecks = 0;

  constructor(private readonly link: { readonly received: number }) {}

  /** The number of checks, this one included, since anything arrived. */
  check(): number {
    this.silentChecks = this.link.received === this.seen ? this.silentChecks + 1 : 0;
    this.seen = this.link.received;
    return this.silentChecks;
  }
}
