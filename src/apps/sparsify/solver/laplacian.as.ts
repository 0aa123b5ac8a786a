// The inner loops of the Laplacian solver. Arguments of type `usize` are the addresses of arrays.
//
// In a product, each edge is stored once and carries a current: its weight times the difference of its ends'
// potentials. A large offset that the potentials have in common therefore costs no digits.

function integerAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

function floatPlace(array: usize, index: i32): usize {
  return array + ((<usize>index) << 3);
}

/** Adds the Laplacian times `x` to `y`. */
export function multiplyOne(size: i32, offsets: usize, targets: usize, weights: usize, x: usize, y: usize): void {
  for (let source = 0; source < size; source++) {
    const potential = load<f64>(floatPlace(x, source));
    const end = integerAt(offsets, source + 1);
    let outflow: f64 = 0;
    for (let edge = integerAt(offsets, source); edge < end; edge++) {
      const target = integerAt(targets, edge);
      const current = load<f64>(floatPlace(weights, edge)) * (potential - load<f64>(floatPlace(x, target)));
      outflow += current;
      store<f64>(floatPlace(y, target), load<f64>(floatPlace(y, target)) - current);
    }
    store<f64>(floatPlace(y, source), load<f64>(floatPlace(y, source)) + outflow);
  }
}

/** Takes two columns' currents out of an edge's far end, and gives them. */
function carry(weight: v128, potentials: v128, x: usize, y: usize): v128 {
  const currents = f64x2.mul(weight, f64x2.sub(potentials, v128.load(x)));
  v128.store(y, f64x2.sub(v128.load(y), currents));
  return currents;
}

/** The same for eight columns, which lie side by side: one cache line a vertex. */
export function multiplyEight(size: i32, offsets: usize, targets: usize, weights: usize, x: usize, y: usize): void {
  for (let source = 0; source < size; source++) {
    const near = (<usize>source) << 6;
    const x0 = v128.load(x + near);
    const x1 = v128.load(x + near, 16);
    const x2 = v128.load(x + near, 32);
    const x3 = v128.load(x + near, 48);
    let y0 = v128.load(y + near);
    let y1 = v128.load(y + near, 16);
    let y2 = v128.load(y + near, 32);
    let y3 = v128.load(y + near, 48);
    const end = integerAt(offsets, source + 1);
    for (let edge = integerAt(offsets, source); edge < end; edge++) {
      const far = (<usize>integerAt(targets, edge)) << 6;
      const weight = v128.load64_splat(floatPlace(weights, edge));
      y0 = f64x2.add(y0, carry(weight, x0, x + far, y + far));
      y1 = f64x2.add(y1, carry(weight, x1, x + far + 16, y + far + 16));
      y2 = f64x2.add(y2, carry(weight, x2, x + far + 32, y + far + 32));
      y3 = f64x2.add(y3, carry(weight, x3, x + far + 48, y + far + 48));
    }
    v128.store(y + near, y0);
    v128.store(y + near, y1, 16);
    v128.store(y + near, y2, 32);
    v128.store(y + near, y3, 48);
  }
}

/** Passes the flow at each eliminated vertex on to its neighbours. */
export function sweepForward(
  columns: i32,
  order: usize,
  starts: usize,
  neighbours: usize,
  shares: usize,
  values: usize,
): void {
  for (let column = 0; column < columns; column++) {
    const flow = load<f64>(floatPlace(values, integerAt(order, column)));
    const end = integerAt(starts, column + 1);
    for (let entry = integerAt(starts, column); entry < end; entry++) {
      const place = floatPlace(values, integerAt(neighbours, entry));
      store<f64>(place, load<f64>(place) + load<f64>(floatPlace(shares, entry)) * flow);
    }
  }
}

/** Gives each eliminated vertex the mean potential of its neighbours, plus what its own flow raises it by. */
export function sweepBackward(
  columns: i32,
  order: usize,
  starts: usize,
  neighbours: usize,
  shares: usize,
  values: usize,
  inversePivots: usize,
): void {
  for (let column = columns - 1; column >= 0; column--) {
    const place = floatPlace(values, integerAt(order, column));
    const start = integerAt(starts, column);
    let potential = load<f64>(place) * load<f64>(floatPlace(inversePivots, column));
    // Downwards, like the columns, so that memory is read in one direction.
    for (let entry = integerAt(starts, column + 1) - 1; entry >= start; entry--) {
      potential += load<f64>(floatPlace(shares, entry)) * load<f64>(floatPlace(values, integerAt(neighbours, entry)));
    }
    store<f64>(place, potential);
  }
}
