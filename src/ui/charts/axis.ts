import { scaleLinear } from 'd3-scale';
import { brief } from '../format.js';

export interface AxisOptions {
  label?: string;
  format?: (value: number) => string;
  /** Values that the axis covers whatever the data. By default 0. */
  include?: number[];
  /** No ticks between whole numbers. */
  whole?: boolean;
}

/** A linear scale with round ticks. */
export interface Axis {
  low: number;
  high: number;
  ticks: { at: number; text: string }[];
  place(value: number): number;
}

/** Maps `values` on to the pixels `from` to `to`. If `padded`, both ends are widened to a tick. */
export function axis(values: number[], [from, to]: [number, number], options: AxisOptions, padded: boolean): Axis {
  const { format = brief, include = [0], whole } = options;
  const known = values.concat(include).filter(Number.isFinite);
  let low = known.reduce((least, value) => Math.min(least, value), known[0] ?? 0);
  let high = known.reduce((most, value) => Math.max(most, value), low);
  if (high - low <= 1e-9 * Math.abs(high)) high = low + Math.max(1, 1e-3 * Math.abs(low));

  const tickCount = Math.min(Math.abs(to - from) / (padded ? 50 : 115), whole ? Math.ceil(high - low) : Infinity);
  const place = scaleLinear([low, high], [from, to]);
  if (padded) [low, high] = place.nice(tickCount).domain();
  const ticks = place.ticks(tickCount).filter(tick => !whole || Number.isInteger(tick));
  return { low, high, place, ticks: ticks.map(tick => ({ at: place(tick), text: format(tick) })) };
}
