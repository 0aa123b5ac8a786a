// Covers more vertices without more colours, by reading each colour as a soft clause: "the clique has one of these".
// Suppose that a clique has the vertex v. If unit propagation then shows that it must miss one of a group of colours,
// it loses at least the group's least weight, and that much of v comes free. The same amount is spent from every
// colour of the group, so that no weight is argued with twice.
import { Bits } from './bits.as';
import { colourCount, colours, colourWeights, setColourCount } from './colouring.as';
import { Column } from './memory.as';
import { allocateSets, rows, size, weights } from './problem.as';

/** Vertices get harder to cover as the colours are spent, so the attempt ends after this many failures in a row. */
const MOST_FAILURES = 2;

/** The colours' weights before the present vertex spent any. */
let savedWeights = changetype<Column<i64>>(0);
/** The colours that the present vertex can join. */
let joinable = changetype<Column<i32>>(0);
/** The colours that the present vertex's propagation has yet to use up. */
let open = changetype<Column<i32>>(0);
/** For each step of the propagation: the colour that had one vertex left, and the vertices that this ruled out. */
let reasons = changetype<Column<i32>>(0);
let ruledOut: usize = 0;
let group = changetype<Column<i32>>(0);
/** The vertices that the clique may still have, those that it must have, and those whose loss needs a reason. */
let possible: usize = 0;
let forced: usize = 0;
let unexplained: usize = 0;

export function prepareReasoning(): void {
  savedWeights = Column.of<i64>(size + 2);
  joinable = Column.of<i32>(size + 2);
  open = Column.of<i32>(size + 2);
  reasons = Column.of<i32>(size + 2);
  group = Column.of<i32>(size + 2);
  ruledOut = allocateSets(size + 2);
  possible = allocateSets(1);
  forced = allocateSets(1);
  unexplained = allocateSets(1);
}

/** Takes from `uncovered` the vertices that the last colouring can be shown to cover after all. */
export function coverByReasoning<Width>(uncovered: usize): void {
  for (let index = 0; index < colourCount; index++) {
    const set = Bits.at<Width>(colours, index);
    Bits.subtract<Width>(set, set, uncovered);
  }
  let failures = 0;
  for (let at: usize = 0; at < Bits.bytes<Width>(); at += 8) {
    for (let word = load<u64>(uncovered + at); word !== 0; word &= word - 1) {
      const vertex = Bits.lowest(at, word);
      failures = cover<Width>(vertex) ? 0 : failures + 1;
      if (failures === 0) Bits.remove(uncovered, vertex);
      if (failures === MOST_FAILURES) return;
    }
  }
}

/** Pays for a vertex's whole weight, first by joining colours and then by conflicts. If it cannot, nothing changes. */
function cover<Width>(vertex: i32): bool {
  const neighbours = Bits.at<Width>(rows, vertex);
  const weight = colourWeights;
  const saved = savedWeights;
  const count = colourCount;
  let lacking = weights[vertex];
  let joinCount = 0;
  let openCount = 0;
  for (let index = 0, set = colours; index < count; index++, set += Bits.bytes<Width>()) {
    const meets = Bits.meet<Width>(set, neighbours);
    saved[index] = weight[index];
    joinable[joinCount] = index;
    open[openCount] = index;
    joinCount += !meets as i32;
    openCount += meets as i32;
    lacking -= select<i64>(0, weight[index], meets);
  }

  if (lacking > 0 && !payByConflicts<Width>(neighbours, lacking, openCount)) {
    for (let index = 0; index < count; index++) weight[index] = saved[index];
    return false;
  }
  join<Width>(vertex, joinCount);
  if (lacking > 0) dropSpentColours<Width>();
  return true;
}

function payByConflicts<Width>(neighbours: usize, lacking: i64, openCount: i32): bool {
  const weight = colourWeights;
  const sets = colours;
  const alive = possible;
  const clauses = open;
  Bits.copy<Width>(alive, neighbours);
  Bits.clear<Width>(forced);
  let steps = 0;
  // The colours are visited in a circle, until a whole turn has changed nothing.
  for (let cursor = openCount, quiet = 0; quiet < openCount; quiet++) {
    cursor = (cursor === 0 ? openCount : cursor) - 1;
    const index = clauses[cursor];
    const set = Bits.at<Width>(sets, index);
    const choices = Bits.common<Width>(set, alive);
    if (choices > 1 || weight[index] === 0) continue;

    if (choices === 1) {
      if (Bits.meet<Width>(set, forced)) continue;
      const only = Bits.firstCommon<Width>(set, alive);
      const lost = Bits.at<Width>(ruledOut, steps);
      Bits.subtract<Width>(lost, alive, Bits.at<Width>(rows, only));
      Bits.remove(lost, only);
      Bits.subtract<Width>(alive, alive, lost);
      Bits.add(forced, only);
      reasons[steps++] = index;
    } else {
      lacking -= spendConflict<Width>(index, steps, lacking);
      if (lacking === 0) return true;
      steps = retract<Width>(steps);
    }
    quiet = -1;
  }
  return false;
}

/** Finds the colours that together emptied the given one, and spends as much as they all have, up to `most`. */
function spendConflict<Width>(emptied: i32, steps: i32, most: i64): i64 {
  const weight = colourWeights;
  Bits.copy<Width>(unexplained, Bits.at<Width>(colours, emptied));
  let amount = min(most, weight[emptied]);
  let count = 0;
  group[count++] = emptied;
  for (let step = steps - 1; step >= 0; step--) {
    if (!Bits.meet<Width>(unexplained, Bits.at<Width>(ruledOut, step))) continue;
    const reason = reasons[step];
    Bits.unite<Width>(unexplained, unexplained, Bits.at<Width>(colours, reason));
    amount = min(amount, weight[reason]);
    group[count++] = reason;
  }
  for (let index = 0; index < count; index++) weight[group[index]] -= amount;
  return amount;
}

/** Undoes the propagation from the first step whose colour is spent, and returns how many steps remain. */
function retract<Width>(steps: i32): i32 {
  let valid = 0;
  while (valid < steps && colourWeights[reasons[valid]] > 0) valid++;
  for (let step = steps - 1; step >= valid; step--) {
    Bits.subtract<Width>(forced, forced, Bits.at<Width>(colours, reasons[step]));
    Bits.unite<Width>(possible, possible, Bits.at<Width>(ruledOut, step));
  }
  return valid;
}

/** Adds the vertex to joinable colours until it is covered. The last is split if only part of it is needed. */
function join<Width>(vertex: i32, joinCount: i32): void {
  let lacking = weights[vertex];
  for (let position = 0; position < joinCount && lacking > 0; position++) {
    const index = joinable[position];
    const set = Bits.at<Width>(colours, index);
    if (colourWeights[index] > lacking) {
      Bits.copy<Width>(Bits.at<Width>(colours, colourCount), set);
      colourWeights[colourCount] = colourWeights[index] - lacking;
      colourWeights[index] = lacking;
      setColourCount(colourCount + 1);
    }
    Bits.add(set, vertex);
    lacking -= colourWeights[index];
  }
}

function dropSpentColours<Width>(): void {
  const weight = colourWeights;
  let kept = 0;
  for (let index = 0, count = colourCount; index < count; index++) {
    const left = weight[index];
    Bits.copy<Width>(Bits.at<Width>(colours, kept), Bits.at<Width>(colours, index));
    weight[kept] = left;
    kept += (left > 0) as i32;
  }
  setColourCount(kept);
}
