// The operators, functions and constants that a case file may use.
import { asMatrix, asNumber, combineCells, mapCells, Matrix, NotUnderstood, type Value } from './values.js';

type Operator = (left: Value, right: Value) => Matrix;
type Builtin = (...values: Value[]) => Value;

const RADIANS = Math.PI / 180;

const byCell =
  (combine: (a: number, b: number) => number | boolean): Operator =>
  (left, right) =>
    combineCells(left, right, combine);

export const OPERATORS: Record<string, Operator> = {
  '||': byCell((a, b) => a !== 0 || b !== 0),
  '&&': byCell((a, b) => a !== 0 && b !== 0),
  '|': byCell((a, b) => a !== 0 || b !== 0),
  '&': byCell((a, b) => a !== 0 && b !== 0),
  '==': byCell((a, b) => a === b),
  '~=': byCell((a, b) => a !== b),
  '!=': byCell((a, b) => a !== b),
  '<': byCell((a, b) => a < b),
  '<=': byCell((a, b) => a <= b),
  '>': byCell((a, b) => a > b),
  '>=': byCell((a, b) => a >= b),
  '+': byCell((a, b) => a + b),
  '-': byCell((a, b) => a - b),
  '.*': byCell((a, b) => a * b),
  './': byCell((a, b) => a / b),
  '.^': byCell((a, b) => a ** b),
  '*': (left, right) => {
    if ([left, right].some(factor => asMatrix(factor).cells.length === 1)) return OPERATORS['.*'](left, right);
    throw new NotUnderstood('the product of two matrices is not supported; ".*" multiplies cell by cell');
  },
  '/': (left, right) => OPERATORS['./'](left, Matrix.scalar(asNumber(right))),
  '^': (left, right) => Matrix.scalar(asNumber(left) ** asNumber(right)),
};

/** These mean in MATLAB what they do in `Math`. */
const FROM_MATH = 'abs sqrt exp log log10 sin cos tan asin acos atan floor ceil sign'.split(' ');

const CELL_FUNCTIONS: Record<string, (cell: number) => number | boolean> = {
  ...Object.fromEntries(FROM_MATH.map(name => [name, Reflect.get(Math, name)])),
  round: cell => Math.sign(cell) * Math.round(Math.abs(cell)),
  sind: cell => Math.sin(cell * RADIANS),
  cosd: cell => Math.cos(cell * RADIANS),
  tand: cell => Math.tan(cell * RADIANS),
  deg2rad: cell => cell * RADIANS,
  rad2deg: cell => cell / RADIANS,
  isinf: cell => Math.abs(cell) === Infinity,
  isnan: cell => Number.isNaN(cell),
};

const CONSTANTS = { pi: Math.PI, Inf: Infinity, inf: Infinity, NaN, nan: NaN, eps: Number.EPSILON };

const filled =
  (cell: number): Builtin =>
  (rows, columns) =>
    Matrix.of(asNumber(rows), asNumber(columns), () => cell);

/** By name and number of arguments, as in `sqrt/1`. */
export const BUILTINS = new Map<string, Builtin>([
  ...Object.entries(CONSTANTS).map(([name, value]): [string, Builtin] => [`${name}/0`, () => Matrix.scalar(value)]),
  ...Object.entries(CELL_FUNCTIONS).map(([name, change]): [string, Builtin] => [
    `${name}/1`,
    value => mapCells(value, change),
  ]),
  ['true/0', () => mapCells(Matrix.scalar(0), () => true)],
  ['false/0', () => mapCells(Matrix.scalar(0), () => false)],
  ['struct/0', () => new Map()],
  ['zeros/2', filled(0)],
  ['ones/2', filled(1)],
  ['max/2', byCell(Math.max)],
  ['min/2', byCell(Math.min)],
  ['numel/1', value => Matrix.scalar(asMatrix(value).cells.length)],
  ['isempty/1', value => mapCells(Matrix.scalar(asMatrix(value).cells.length), count => count === 0)],
  ['size/2', (value, axis) => Matrix.scalar([asMatrix(value).rows, asMatrix(value).columns][asNumber(axis) - 1] ?? 1)],
  ['find/1', value => find(asMatrix(value))],
]);

function find(matrix: Matrix): Matrix {
  const places = Array.from(matrix.cells.keys()).filter(place => matrix.nth(place) !== 0);
  const [rows, columns] = matrix.rows === 1 ? [1, places.length] : [places.length, 1];
  return Matrix.of(rows, columns, (row, column) => places[row + column] + 1);
}

/** Names numbered on from `first`. */
function numbered(names: string, first: number): [string, number][] {
  return names.split(' ').map((name, index) => [name, first + index]);
}

/** What MATPOWER's `idx_bus` and its kin return, in order. That is not always the order of the columns. */
export const COLUMN_INDICES: Record<string, [name: string, column: number][]> = {
  idx_bus: [
    ...numbered('PQ PV REF NONE', 1),
    ...numbered('BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN', 1),
  ],
  idx_brch: [
    ...numbered('F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS', 1),
    ...numbered('PF QF PT QT MU_SF MU_ST', 14),
    ...numbered('ANGMIN ANGMAX', 12),
    ...numbered('MU_ANGMIN MU_ANGMAX', 20),
  ],
  idx_gen: [
    ...numbered('GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN', 1),
    ...numbered('MU_PMAX MU_PMIN MU_QMAX MU_QMIN', 22),
    ...numbered('PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF', 11),
  ],
  idx_cost: [...numbered('PW_LINEAR POLYNOMIAL', 1), ...numbered('MODEL STARTUP SHUTDOWN NCOST COST', 1)],
};
