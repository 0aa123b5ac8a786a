// Generated from power-flow.as.ts by `node scripts/build.js --signatures`.
// prettier-ignore
export interface PowerFlowExports {
  rowStart: { value: number };
  columnOf: { value: number };
  admittance: { value: number };
  role: { value: number };
  injection: { value: number };
  vm: { value: number };
  va: { value: number };
  phasor: { value: number };
  power: { value: number };
  mismatch: { value: number };
  evaluate(first: number, end: number): number;
  writeJacobian(blocks: number, first: number, end: number): void;
  setVoltage(bus: number, magnitude: number, angle: number): void;
  advance(step: number, share: number, buses: number): void;
  branchFlows(branches: number, inService: number, ends: number, ports: number, flows: number): void;
}
