// Branch and bound. Level `d` extends the clique `chosen[0..d]` by its candidates. Those that the bound covers cannot
// beat the floor among themselves, so only the others are branched on.
import { Bits } from './bits.as';
import { colour, prepareColouring } from './colouring.as';
import { defer, found, poll } from './host.as';
import { coverByReasoning, prepareReasoning } from './maxsat.as';
import { Column } from './memory.as';
import { allocateSets, everyVertex, list, listing, names, rows, size, weights } from './problem.as';

/** The host is asked for news each time this many candidates have been bounded: some tens of microseconds. */
const CANDIDATES_PER_POLL = 2048;

let candidateSets: usize = 0;
let branchSets: usize = 0;
let chosen = changetype<Column<i32>>(0);
let cliqueWeights = changetype<Column<i64>>(0);

/** Reports every clique that beats the floor, which the host raises. */
export function search<Width>(floor: i64): void {
  prepareColouring();
  prepareReasoning();
  candidateSets = allocateSets(size + 1);
  branchSets = allocateSets(size + 1);
  chosen = Column.of<i32>(size);
  cliqueWeights = Column.of<i64>(size + 1);
  cliqueWeights[0] = 0;
  Bits.copy<Width>(candidateSets, everyVertex());
  chooseBranches<Width>(0, floor);

  let untilPoll = 0;
  for (let level = 0; level >= 0;) {
    const candidates = Bits.at<Width>(candidateSets, level);
    const branches = Bits.at<Width>(branchSets, level);
    const vertex = Bits.last<Width>(branches);
    if (vertex < 0) {
      level--;
      continue;
    }
    Bits.remove(branches, vertex);
    Bits.remove(candidates, vertex);
    chosen[level] = vertex;
    const weight = cliqueWeights[level] + weights[vertex];
    const next = Bits.at<Width>(candidateSets, level + 1);
    Bits.intersect<Width>(next, candidates, Bits.at<Width>(rows, vertex));
    const count = Bits.common<Width>(next, next);

    if (count === 0) {
      if (weight > floor) floor = found(listChosen(level + 1), weight as f64) as i64;
      continue;
    }
    cliqueWeights[++level] = weight;
    chooseBranches<Width>(level, floor - weight);

    untilPoll -= count;
    if (untilPoll > 0) continue;
    untilPoll = CANDIDATES_PER_POLL;
    const news = poll();
    if (news < 0) {
      suspend<Width>(level);
      return;
    }
    floor = news as i64;
  }
}

/** `gap` is how much the candidates may add without beating the floor. */
function chooseBranches<Width>(level: i32, gap: i64): void {
  const branches = Bits.at<Width>(branchSets, level);
  Bits.copy<Width>(branches, Bits.at<Width>(candidateSets, level));
  if (gap <= 0) return;
  colour<Width>(branches, gap);
  if (Bits.meet<Width>(branches, branches)) coverByReasoning<Width>(branches);
}

/** Hands the host what is left of each level, as a problem of its own. */
function suspend<Width>(deepest: i32): void {
  for (let level = 0; level <= deepest; level++) {
    const branches = Bits.at<Width>(branchSets, level);
    if (!Bits.meet<Width>(branches, branches)) continue;
    const candidates = Bits.at<Width>(candidateSets, level);
    const count = list(candidates, listChosen(level)) - level;
    defer(level, count, (cliqueWeights[level] + colour<Width>(candidates, i64.MAX_VALUE)) as f64);
  }
}

function listChosen(count: i32): i32 {
  for (let level = 0; level < count; level++) listing[level] = names[chosen[level]];
  return count;
}
