// Naming the branches that go out.
import { messageOf, readLines } from '../../advanced.js';
import { InputError, listFiles, type GridCase } from '../../core.js';
import { branchesInService } from './model/topology.js';

/** A branch: its row in the case from 1, `FROM-TO` in bus numbers, or `FROM-TO:N` for the N-th of parallel ones. */
export type BranchName = number | string;

/**
 * The rows, from 1, of branches that go out together. Parallel branches count separately, so `FROM-TO` is one of them,
 * and naming it again takes the next that is in service.
 * @example findBranches(grid, ['42-49', '42-49', 7]) // 66, 67, 7
 */
export function findBranches(grid: GridCase, names: readonly BranchName[]): number[] {
  return branchFinder(grid)(names).map(row => row + 1);
}

/**
 * The outages in a text file, as rows from 1. A line is one outage: the names of its branches, with commas, plus signs
 * or spaces between them. `#` begins a comment.
 * @example await analyseContingencies(ctx, grid, { outages: readOutages('double-circuits.txt', grid) })
 */
export function readOutages(path: string, grid: GridCase): number[][] {
  const find = branchFinder(grid);
  const outages = listFiles(path).flatMap(file =>
    [...readLines(file)].flatMap((line, index) => {
      const names = line
        .replace(/#.*/, '')
        .replace(/ ?- ?/g, '-')
        .match(/[^\s,;+"]+/g);
      try {
        return names ? [find(names).map(row => row + 1)] : [];
      } catch (error) {
        throw new InputError(`${file.name}:${index + 1}: ${messageOf(error)}`);
      }
    }),
  );
  if (outages.length === 0) throw new InputError(`${path}: there are no outages in it`);
  return outages;
}

/** Finds the branches of many outages of one grid, as rows from 0. */
export function branchFinder(grid: GridCase): (names: readonly BranchName[]) => number[] {
  const { buses, branches } = grid;
  const inService = branchesInService(grid);
  const keyOf = (one: number, other: number): string => `${Math.min(one, other)}-${Math.max(one, other)}`;
  const between = new Map<string, number[]>();
  branches.fromRow.forEach((from, row) => {
    const key = keyOf(buses.id[from], buses.id[branches.toRow[row]]);
    if (!between.get(key)?.push(row)) between.set(key, [row]);
  });

  const candidatesFor = (name: string): number[] => {
    if (/^\d+$/.test(name)) return Number(name) >= 1 && Number(name) <= inService.length ? [Number(name) - 1] : [];
    const [, from, to, circuit] = /^(\d+)\s*-\s*(\d+)(?::(\d+))?$/.exec(name) ?? [];
    if (!from) throw new InputError(`"${name}" names no branch; write FROM-TO, FROM-TO:CIRCUIT or the branch's row`);
    const parallel = between.get(keyOf(Number(from), Number(to))) ?? [];
    return circuit ? parallel.filter((_, place) => place + 1 === Number(circuit)) : parallel;
  };

  return names => {
    const rows = new Set<number>();
    for (const name of names) {
      const candidates = candidatesFor(String(name).trim());
      const row = candidates.find(row => inService[row] && !rows.has(row));
      if (row !== undefined) rows.add(row);
      else if (candidates.length === 0) throw new InputError(`there is no branch ${name} in ${grid.name}`);
      else throw new InputError(`branch ${name} of ${grid.name} is out of service already`);
    }
    return [...rows];
  };
}
