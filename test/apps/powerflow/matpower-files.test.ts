import { deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { filesInBytes, InputError, readCase } from '../../../src/index.js';
import { asScript, branch, bus, feeder, gen } from './grids.js';

const read = (content, name = 'case.m') => readCase(filesInBytes(name, Buffer.from(content)));
/** Its statements begin on line 13. */
const after = statements => read(asScript(feeder(300, { qd: 40 }), statements));

describe('a script', () => {
  test('converts its units after the matrices', async () => {
    const { buses, branches } = await after(`
      [PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
          VA, BASE_KV] = idx_bus;
      [~, ~, BR_R, BR_X] = idx_brch;
      volts = mpc.bus(1, BASE_KV) * 1e3;  % a comment with ' and [
      mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (volts^2 / (mpc.baseMVA * 1e6));
      mpc.bus(:, QD) = mpc.bus(:, PD) * sin(acos(0.8));
      mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;`);
    expect([branches.x[0], buses.pd[1], buses.qd[1]]).toEqual(
      [0.1 / 121, 0.3, 0.18].map(value => expect.closeTo(value, 12)),
    );
  });

  test.each([
    ['1 + 2 * 3 - 4 / 8', 6.5],
    ['-2^2 + 2^-1 + 2^3^2', 60.5],
    ['12/sqrt(16) + abs(-1.5e1) + .5 + 1.e1 + 1d1', 38.5],
    ['numel([1 -2]) * 100 + numel([1 - 2]) * 10 + numel([1 -2 + 3, (4) (5)])', 214],
    ['numel([1, ...  comment\n 2 ...\n -3])', 3],
    ["size([1 2 3]', 1) + size(2:2:9, 2)", 7],
    ['mpc.bus(end, 4) + mpc.bus(end - 1, end) + mpc.bus(2)', 42.9],
    ['(2 > 1 && ~(3 == 4)) + isinf(-Inf) + max(3, pi > 3)', 5],
    ['find(mpc.bus(:, 3) > 100 & mpc.bus(:, 2) == 1)', 2],
  ])('evaluates %j', async (expression, value) => {
    expect((await after(`mpc.bus(1, 3) = ${expression};`)).buses.pd[0]).toBeCloseTo(value, 12);
  });

  test('adds, selects and deletes rows', async () => {
    const { branches, generators } = await after(`define_constants;
      mpc.branch = [mpc.branch; 2 1 0 1/4 0 Inf 0 0 0 0 1];
      mpc.branch(end + 1, :) = mpc.branch(2, :);
      mpc.branch(mpc.branch(:, F_BUS) == 2, BR_R) = [5; 6];
      mpc.branch(1, :) = [];
      copy = mpc; copy.gen(1, PG) = 9;`);
    expect([...branches.r, ...branches.x, branches.rating[0], generators.pg[0]]).toEqual([
      5,
      6,
      0.25,
      0.25,
      Infinity,
      0,
    ]);
  });

  test('runs the branch that is taken, and only skips the others', async () => {
    const { baseMva } = await after(`fixed = 0;
      if fixed
        for k = 1:3, mpc = anything(mpc(end)); end
        if 1, mpc.baseMVA = 1; else, mpc.baseMVA = 2; end
      elseif fixed == 0
        if 0 mpc.baseMVA = 3; else mpc.baseMVA = 4; end
      else
        eval('mpc.baseMVA = 5');
      end
      %{
      mpc.baseMVA = 6;
      %}
      return
      mpc.baseMVA = 7;`);
    expect(baseMva).toBe(4);
  });

  test('may hold what cannot change the case', async () => {
    const grid = await after(
      `mpc.bus_name = {'it''s 100% [odd'; "b"};\nmpc.gencost = costs(3);\nunused = rand(2);\ndisp('done')\nend`,
    );
    expect([grid.buses.pd[1], grid.warnings]).toEqual([300, []]);
  });

  test.each([
    ['mpc = scale_load(2, mpc);', 'case.m:13: "scale_load" is neither a variable nor a supported function'],
    ['factor = rand();\nmpc.bus(:, 3) = mpc.bus(:, 3) * factor;', 'case.m:13: "rand"'],
    ['\nfor k = 1:2\nmpc.bus(k, 3) = 0;\nend', 'case.m:14: "for" is not understood and could change the case'],
    ['apply_changes', 'case.m:13: "apply_changes" is not understood'],
    ["text = evalc('mpc.baseMVA = 1');", 'case.m:13: "evalc"'],
    ['mpc.baseMVA++;', 'case.m:13: the statement is incomplete'],
    ['mpc.baseMVA += 1;', 'case.m:13: "+" is not understood here'],
    ["mpc.('baseMVA') = 1;", 'case.m:13:'],
    ['mpc.baseMVA = constructor(1);', 'case.m:13: "constructor" is neither'],
    ['if unknown, end', 'case.m:13: "unknown"'],
    ['if 1\nmpc.baseMVA = 1;', 'case.m:13: this block has no "end"'],
    ['mpc.bus(:, 3) = [1 2 3];', 'case.m:13: cannot put 1 x 3 numbers into 2 x 1 places'],
    ['mpc.bus(0, 3) = 1;', 'case.m:13: the index 0'],
    ['mpc.gen = zeros(1e9, 1e9);', 'case.m:13: cannot make a matrix'],
    [`x = ${'('.repeat(5000)}`, 'case.m:13: the brackets are nested too deeply'],
    ['mpc.gen = [\n1 2 3', 'case.m:13: this "[" is never closed'],
    ['mpc.gen = [\n1 2\n1 2 3\n1 2 3\n];', 'case.m:14: this row has 2 numbers, and other rows of its matrix have 3'],
    ['mpc.gen = [\n1 2 3\n];', 'case.m:14: a generator needs 9 columns'],
    ['mpc.bus(2, 3) = NaN;', 'case.m:5: pd (column 3) of this bus is NaN'],
    ['mpc.bus(2, 1) = 1;', 'case.m:5: bus 1 is listed twice, first at case.m:4'],
    ['mpc.bus(2, 2) = 7;', 'case.m:5: bus 2 has type 7'],
    ['mpc.branch(1, 2) = 9;', 'case.m:11: branch 1 names bus 9, which is not in the bus table'],
    ['mpc.baseMVA = 0;', 'the base MVA must be above 0'],
  ])('is refused with its line: %#', async (statements, message) => {
    const error = await after(statements).catch(error => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(message);
  });

  test('warns of DC lines in service', async () => {
    expect((await after('mpc.dcline = [1 2 1 10];')).warnings).toEqual([
      expect.stringContaining('DC lines are not modelled'),
    ]);
    expect((await after('mpc.dcline = [1 2 0 10];')).warnings).toEqual([]);
  });

  test('is known by its content, whatever its name, packing, encoding or version', async () => {
    const text = asScript(feeder(300));
    const loose = text.replace('function mpc', 'function [baseMVA, bus, gen, branch]').replaceAll('mpc.', '');
    const forms = [
      gzipSync(text),
      Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
      loose,
      text.replaceAll('mpc', 's'),
    ];
    for (const content of forms) expect((await read(content, 'download')).buses.pd[1]).toBe(300);
    await expect(read('1 2\n2 3\n', 'edges.txt')).rejects.toThrow('not a grid case of a known format');
    await expect(read('')).rejects.toThrow('it sets no "baseMVA"');
  });
});

describe('a MAT-file', () => {
  /** Follows the MAT-file format's description: tags, small elements, padding, and matrices by columns. */
  function matFile(source, { compressed = false, bigEndian = false } = {}) {
    const swapped = (array, swap) => (bigEndian ? Buffer.from(array.buffer)[swap]() : Buffer.from(array.buffer));
    const words = (...values) => swapped(Uint32Array.from(values), 'swap32');
    const element = (type, body) =>
      body.length > 0 && body.length <= 4
        ? Buffer.concat([words((body.length << 16) | type), body], 8)
        : Buffer.concat([words(type, body.length), body], 8 + 8 * Math.ceil(body.length / 8));
    const array = (kind, size, name, ...parts) =>
      element(
        14,
        Buffer.concat([
          element(6, words(kind, 0)),
          element(5, words(...size)),
          element(1, Buffer.from(name)),
          ...parts,
        ]),
      );
    const matrix = rows => {
      const cells = rows[0].flatMap((_, column) => rows.map(row => row[column]));
      const isSmall = cells.every(cell => cell === (cell & 255));
      const data = isSmall ? element(2, Buffer.from(cells)) : element(9, swapped(Float64Array.from(cells), 'swap64'));
      return array(6, [rows.length, rows[0].length], '', data);
    };
    const { baseMva, ...tables } = source;
    const fields = { version: array(4, [1, 1], '', element(16, Buffer.from('2'))), baseMVA: matrix([[baseMva]]) };
    for (const [name, rows] of Object.entries(tables)) fields[name] = matrix(rows);
    const names = Buffer.from(
      Object.keys(fields)
        .map(name => name.padEnd(32, '\0'))
        .join(''),
    );
    const struct = array(2, [1, 1], 'mpc', element(5, words(32)), element(1, names), ...Object.values(fields));
    const header = Buffer.from('MATLAB 5.0 MAT-file'.padEnd(124) + (bigEndian ? '\x01\0MI' : '\0\x01IM'));
    return Buffer.concat(
      compressed ? [header, words(15, deflateSync(struct).length), deflateSync(struct)] : [header, struct],
    );
  }

  const source = {
    baseMva: 100,
    bus: [bus(4, 3), bus(7, 1, { pd: 1.5 })],
    gen: [gen(4)],
    branch: [branch(7, 4, { x: 0.25 })],
  };

  test.each([{}, { compressed: true }, { bigEndian: true }])('is read: %j', async options => {
    const { baseMva, buses, branches } = await read(matFile(source, options), 'case.mat');
    expect([baseMva, ...buses.id, buses.pd[1], branches.fromRow[0], branches.x[0]]).toEqual([100, 4, 7, 1.5, 1, 0.25]);
  });

  test('that is cut short anywhere, or is HDF5, is refused', async () => {
    for (const whole of [matFile(source), matFile(source, { compressed: true })]) {
      for (let length = 0; length < whole.length; length += 13) {
        await expect(read(whole.subarray(0, length), 'case.mat')).rejects.toThrow(InputError);
      }
    }
    await expect(read('MATLAB 7.3 MAT-file'.padEnd(600), 'case.mat')).rejects.toThrow('save it again with -v7');
  });
});
