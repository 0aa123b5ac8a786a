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

  const roomForTicks = Math.abs(to - from) / (padded ? 34 : 75);
  const step = Math.max(roundStep((high - low) / roomForTicks), whole ? 1 : 0);
  if (padded) [low, high] = [Math.floor(low / step + 1e-9) * step, Math.ceil(high / step - 1e-9) * step];
  const place = (value: number): number => from + ((value - low) / (high - low)) * (to - from);

  const ticks: Axis['ticks'] = [];
  for (let tick = Math.ceil(low / step - 1e-9); tick <= high / step + 1e-9; tick++) {
    ticks.push({ at: place(tick * step), text: format(Number((tick * step).toPrecision(12))) });
  }
  return { low, high, ticks, place };
}

/** The least of 1, 2 or 5 times a power of ten that is at least `least`. */
function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find(factor => factor * power >= least) ?? 10);
}
