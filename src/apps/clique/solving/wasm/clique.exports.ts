// Generated from clique.as.ts by `node scripts/build.js --signatures`.
// prettier-ignore
export interface CliqueExports {
  givenWeights: { value: number };
  listing: { value: number };
  rows: { value: number };
  solve(floor: number): number;
  construct(floor: number, seed: number): number;
  improve(floor: number, moves: number, seed: number): void;
  begin(vertices: number): void;
}
