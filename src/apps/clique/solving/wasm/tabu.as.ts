// Local search for a heavy clique. Its one move pushes a vertex into the clique, and ejects the members that are not
// its neighbours. Those may not come back for a few moves.
import { AnyWidth, Bits } from './bits.as';
import { found } from './host.as';
import { Column } from './memory.as';
import { allocateSets, everyVertex, list, rows, size, weights } from './problem.as';
import { randomBelow } from './random.as';

const LEAST_TENURE = 5;
const TENURE_SPREAD = 10;
/** The search starts afresh after this many moves without a gain. */
const PATIENCE = 200;

let everyone: usize = 0;
let clique: usize = 0;
let cliqueWeight: i64 = 0;
/** What pushing each vertex would add to the clique's weight. */
let gains = changetype<Column<i64>>(0);
/** The move from which each vertex may be pushed again. For a member of the clique, never. */
let barredUntil = changetype<Column<i32>>(0);

/** Makes `moves` moves, and reports the cliques that beat the floor. */
export function tabuSearch(floor: i64, moves: i32): void {
  everyone = everyVertex();
  clique = allocateSets(1);
  gains = Column.of<i64>(size);
  barredUntil = Column.of<i32>(size);

  for (let move = 0; move < moves;) {
    restart();
    let peak: i64 = 0;
    let vertex = randomBelow(size);
    for (let giveUpAt = move + PATIENCE; vertex >= 0 && move < giveUpAt; move++) {
      push(vertex, move);
      vertex = bestPush(move);
      if (cliqueWeight <= peak) continue;
      peak = cliqueWeight;
      giveUpAt = move + PATIENCE;
      const isSummit = vertex < 0 || gains[vertex] <= 0;
      if (isSummit && peak > floor) floor = found(list(clique, 0), peak as f64) as i64;
    }
  }
}

function restart(): void {
  Bits.clear<AnyWidth>(clique);
  cliqueWeight = 0;
  for (let vertex = 0; vertex < size; vertex++) {
    gains[vertex] = weights[vertex];
    barredUntil[vertex] = 0;
  }
}

/** Ties go to the first from a random place. Returns -1 if every vertex is barred. */
function bestPush(move: i32): i32 {
  const gain = gains;
  const barred = barredUntil;
  const count = size;
  let best = -1;
  let bestGain = i64.MIN_VALUE;
  for (let seen = 0, vertex = randomBelow(count); seen < count; seen++) {
    if (gain[vertex] > bestGain && barred[vertex] <= move) {
      best = vertex;
      bestGain = gain[vertex];
    }
    if (++vertex === count) vertex = 0;
  }
  return best;
}

function push(vertex: i32, move: i32): void {
  const row = Bits.at<AnyWidth>(rows, vertex);
  for (let at: usize = 0; at < Bits.bytes<AnyWidth>(); at += 8) {
    for (let word = load<u64>(clique + at) & ~load<u64>(row + at); word !== 0; word &= word - 1) {
      const ejected = Bits.lowest(at, word);
      Bits.remove(clique, ejected);
      barredUntil[ejected] = move + LEAST_TENURE + randomBelow(TENURE_SPREAD);
      reweigh(ejected, -weights[ejected]);
    }
  }
  Bits.add(clique, vertex);
  barredUntil[vertex] = i32.MAX_VALUE;
  reweigh(vertex, weights[vertex]);
}

/** A member's weight is what each vertex that is not its neighbour would cost the clique. */
function reweigh(member: i32, change: i64): void {
  const gain = gains;
  const row = Bits.at<AnyWidth>(rows, member);
  cliqueWeight += change;
  for (let at: usize = 0; at < Bits.bytes<AnyWidth>(); at += 8) {
    for (let word = load<u64>(everyone + at) & ~load<u64>(row + at); word !== 0; word &= word - 1) {
      gain[Bits.lowest(at, word)] -= change;
    }
  }
}
