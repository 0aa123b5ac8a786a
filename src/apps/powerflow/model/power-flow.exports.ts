// Generated from power-flow.as.ts by `node scripts/build.js --signatures`.
// prettier-ignore
export interface PowerFlowExports {
  setNetwork(starts: number, columns: number, values: number): void;
  setSchedule(roles: number, injections: number): void;
  setState(magnitudes: number, angles: number, phasors: number, powers: number, mismatches: number): void;
  evaluate(first: number, end: number): number;
  writeJacobian(blocks: number, first: number, end: number): void;
  setVoltage(bus: number, magnitude: number, angle: number): void;
  advance(step: number, share: number, buses: number): void;
  branchFlows(branches: number, inService: number, ends: number, ports: number, flows: number): void;
}
