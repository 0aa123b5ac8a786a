// The loops of a power flow that run in every iteration. A complex number is one vector, the real part first.
// src/apps/powerflow/model/equations.ts explains the equations.

const PAIR: usize = 16;
/** Up to this turn, four terms of the series for the sine and cosine are exact to rounding. */
const SMALL_TURN = 0.02;

// Vector constants are loaded from memory, which is faster than building them in a loop.
/** For a dead, PQ, PV and reference bus: all ones where P and Q are given, and so where angle and magnitude are free. */
const GIVEN = memory.data<i64>([0, 0, -1, -1, -1, 0, 0, 0], 16);
/** The sign bit of the real part, and then that of the imaginary part. */
const SIGNS = memory.data<i64>([1 << 63, 0, 0, 1 << 63], 16);
/** The coefficients of the cosine, beside those of the sine divided by the angle. */
const SERIES = memory.data<f64>([1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040], 16);

// The addresses of the arrays of the same names in memory.ts, which sets them.
/* eslint-disable no-unassigned-vars -- they are set from outside the module */
export let rowStart: usize;
export let columnOf: usize;
export let admittance: usize;
export let role: usize;
export let injection: usize;
export let vm: usize;
export let va: usize;
export let phasor: usize;
export let power: usize;
export let mismatch: usize;
/* eslint-enable no-unassigned-vars */

function at(array: usize, index: usize): usize {
  return load<u32>(array + (index << 2));
}

function timesI(z: v128): v128 {
  return v128.xor(v128.shuffle<f64>(z, z, 1, 0), v128.load(SIGNS));
}

/** The product with the complex number at an address. */
function times(z: v128, other: usize): v128 {
  return f64x2.add(f64x2.mul(z, v128.load64_splat(other)), f64x2.mul(timesI(z), v128.load64_splat(other, 8)));
}

/** P and Q of a current at the voltage at an address. */
function powerOf(current: v128, voltage: usize): v128 {
  return times(v128.xor(current, v128.load(SIGNS, PAIR)), voltage);
}

function givenAt(bus: usize): v128 {
  return v128.load(GIVEN + <usize>load<u8>(role + bus) * PAIR);
}

export function evaluate(first: usize, end: usize): f64 {
  const columns = columnOf;
  const values = admittance;
  const voltages = phasor;
  let largest = f64x2.splat(0);
  // Unlike the maximum, a sum keeps a NaN.
  let sum = largest;
  for (let bus = first, slot = at(rowStart, first); bus < end; bus++) {
    let byReal = f64x2.splat(0);
    let byImaginary = byReal;
    for (const rowEnd = at(rowStart, bus + 1); slot < rowEnd; slot++) {
      const entry = v128.load(values + slot * PAIR);
      const voltage = voltages + at(columns, slot) * PAIR;
      byReal = f64x2.add(byReal, f64x2.mul(entry, v128.load64_splat(voltage)));
      byImaginary = f64x2.add(byImaginary, f64x2.mul(entry, v128.load64_splat(voltage, 8)));
    }
    const actual = powerOf(f64x2.add(byReal, timesI(byImaginary)), voltages + bus * PAIR);
    const lacking = v128.and(f64x2.sub(v128.load(injection + bus * PAIR), actual), givenAt(bus));
    v128.store(power + bus * PAIR, actual);
    v128.store(mismatch + bus * PAIR, lacking);
    largest = f64x2.pmax(largest, f64x2.abs(lacking));
    sum = f64x2.add(sum, lacking);
  }
  if (isNaN(f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1))) return Infinity;
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}

export function writeJacobian(blocks: usize, first: usize, end: usize): void {
  for (let bus = first; bus < end; bus++) {
    const given = givenAt(bus);
    for (let slot = at(rowStart, bus), rowEnd = at(rowStart, bus + 1); slot < rowEnd; slot++) {
      // This neighbour's term of the bus's power. It turns against the neighbour's angle and scales with its magnitude.
      const current = times(v128.load(admittance + slot * PAIR), phasor + at(columnOf, slot) * PAIR);
      const term = powerOf(current, phasor + bus * PAIR);
      v128.store(blocks + 2 * slot * PAIR, v128.and(f64x2.neg(timesI(term)), given));
      v128.store(blocks + 2 * slot * PAIR, v128.and(term, given), PAIR);
    }
    // The row's first block is its own. The whole power turns with its angle and scales with its magnitude.
    const own = blocks + 2 * at(rowStart, bus) * PAIR;
    const whole = v128.load(power + bus * PAIR);
    v128.store(own, v128.bitselect(f64x2.add(v128.load(own), timesI(whole)), f64x2(1, 0), given));
    v128.store(own, v128.bitselect(f64x2.add(v128.load(own, PAIR), whole), f64x2(0, 1), given), PAIR);
  }
}

export function setVoltage(bus: usize, magnitude: f64, angle: f64): void {
  store<f64>(vm + bus * 8, abs(magnitude));
  store<f64>(va + bus * 8, magnitude < 0 ? angle + Math.PI : angle);
  v128.store(phasor + bus * PAIR, f64x2(magnitude * Math.cos(angle), magnitude * Math.sin(angle)));
}

export function advance(step: usize, share: f64, buses: usize): void {
  for (let bus: usize = 0; bus < buses; bus++) {
    const change = v128.and(f64x2.mul(v128.load(step + bus * PAIR), f64x2.splat(share)), givenAt(bus));
    const turn = f64x2.extract_lane(change, 0);
    const stretch = 1 + f64x2.extract_lane(change, 1);
    const magnitude = load<f64>(vm + bus * 8) * stretch;
    const angle = load<f64>(va + bus * 8) + turn;
    if (!(abs(turn) <= SMALL_TURN && stretch > 0)) {
      setVoltage(bus, magnitude, angle);
      continue;
    }
    const square = f64x2.splat(turn * turn);
    let series = f64x2.sub(v128.load(SERIES, 2 * PAIR), f64x2.mul(square, v128.load(SERIES, 3 * PAIR)));
    series = f64x2.sub(v128.load(SERIES, PAIR), f64x2.mul(square, series));
    series = f64x2.sub(v128.load(SERIES), f64x2.mul(square, series));
    const factor = f64x2.mul(series, f64x2.replace_lane(f64x2.splat(stretch), 1, stretch * turn));
    v128.store(phasor + bus * PAIR, times(factor, phasor + bus * PAIR));
    store<f64>(vm + bus * 8, magnitude);
    store<f64>(va + bus * 8, angle);
  }
}

export function branchFlows(branches: usize, inService: usize, ends: usize, ports: usize, flows: usize): void {
  for (let branch: usize = 0; branch < branches; branch++, ports += 4 * PAIR, flows += 2 * PAIR) {
    if (!load<u8>(inService + branch)) continue;
    const from = phasor + at(ends, 2 * branch) * PAIR;
    const to = phasor + at(ends, 2 * branch + 1) * PAIR;
    const intoFrom = f64x2.add(times(v128.load(ports), from), times(v128.load(ports, PAIR), to));
    const intoTo = f64x2.add(times(v128.load(ports, 2 * PAIR), from), times(v128.load(ports, 3 * PAIR), to));
    v128.store(flows, powerOf(intoFrom, from));
    v128.store(flows, powerOf(intoTo, to), PAIR);
  }
}
