import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { filesInBytes, powerFlow, readCase } from '../../../src/index.js';
import { temporaryFolder } from '../../run-command.js';
import { feederVoltages, near5, randomGrid } from './grids.js';

const rowOf = (table, row) => Object.fromEntries(Object.entries(table).map(([name, column]) => [name, column[row]]));

describe('a RAW file', () => {
  const SECTIONS =
    'bus load shunt generator branch transformer area dc vsc correction multi section zone transfer owner facts switched';
  const BASE = {
    bus: "1,'A, / B', 200.0, 3\n2,'B',100.0,1,1,1,1,0.9,-5.0,1.05,0.95\n30 'C' 10.0 1 / blanks separate too",
    generator: "1,'1',,,,,1.02",
  };
  function raw(sections) {
    const given = { ...BASE, ...sections };
    const body = SECTIONS.split(' ').map(name => `${given[name] ? `${given[name]}\n` : ''}0 / END OF ${name} DATA\n`);
    return `0, 100.0, 33, 0, 0, 50.0 / a heading\n0 a title\n\n${body.join('')}Q\n`;
  }
  const read = text => readCase(filesInBytes('case.raw', Buffer.from(text)));

  test('sums what is in service at each bus, with defaults for what is left out', async () => {
    const grid = await read(
      raw({
        load: "2,'1',1,1,1,10,5\n2,'2',0,1,1,99,99\n2,'3',1,1,1,0,0,10,10,100,-100",
        shunt: "2,'1',1,1,2\n2,'2',0,9,9",
        branch: "1,-2,'1',0.01,0.1,0.02,70,0,0,0,0,0.03,0.04",
        dc: "'LINK',1,5.0,100\n1,2,3\n2,2,3",
        switched: "2,0,0,1,1,1,0,100,'',20\n2,0,0,0,1,1,0,100,'',50",
      }),
    );
    expect(rowOf(grid.buses, 1)).toMatchObject(near5({ pd: 100, qd: 95, gs: 4, bs: 26, vm: 0.9, va: -5, vMin: 0.95 }));
    expect(rowOf(grid.buses, 2)).toMatchObject({ id: 30, baseKv: 10, vm: 1, vMax: 1.1 });
    expect(rowOf(grid.generators, 0)).toMatchObject({ pg: 0, qMax: 9999, vg: 1.02, status: 1 });
    expect(rowOf(grid.branches, 0)).toMatchObject({ toRow: 1, x: 0.1, b: 0.02, rating: 70, status: 1 });
    expect(grid.warnings).toEqual(
      [/case.raw:10: a load that depends/, /DC lines are not modelled/].map(text => expect.stringMatching(text)),
    );
  });

  test.each([
    ['1,1', '0.03, 0.04', '1.05', '1.0'],
    ['2,2', '0.015, 0.02, 50', '210', '100'],
    ['3,3', '750000, 0.025, 50', '1.05, 200', '0.8, 125'],
  ])('gives one transformer in the units of CW,CZ = %s', async (codes, ...lines) => {
    const { branches } = await read(raw({ transformer: [`1,2,0,'1',${codes}`, ...lines].join('\n') }));
    expect(rowOf(branches, 0)).toMatchObject(near5({ r: 0.03, x: 0.04, tap: 1.05 }));
  });

  test('puts the impedance between the two ratios', async () => {
    const transformer = "1,2,0,'1',1,1\n0, 0.1\n1.02\n1.1";
    const flow = await powerFlow(await read(raw({ transformer, load: "2,'1',1,1,1,300" })));
    expect(flow.buses[1].vm).toBeCloseTo(1.1 * feederVoltages(300).high, 8);
  });

  test('makes a star of three windings', async () => {
    const transformer = "1,2,30,'1',1,1,1,0,0.01,2,'T',3\n0,0.3,100, 0,0.5,100, 0,0.4,100\n1.05,0,30,70\n1\n1";
    const { buses, branches, warnings } = await read(raw({ transformer }));
    expect([...buses.id]).toEqual([1, 2, 30, 101]);
    expect([0, 1, 2].map(row => rowOf(branches, row))).toMatchObject([
      near5({ fromRow: 0, toRow: 3, x: 0.1, tap: 1.05, shift: 30, rating: 70, status: 1 }),
      near5({ fromRow: 1, x: 0.2, status: 1 }),
      near5({ fromRow: 2, x: 0.3, status: 0 }),
    ]);
    expect(warnings).toEqual([expect.stringContaining('magnetising admittance')]);
  });

  test.each([
    [raw({}).replace('33', '35'), 'case.raw:1: this RAW file is of version 35'],
    [raw({ load: "7,'1',1" }), 'case.raw:8: bus 7 is not in the bus data'],
    [raw({ load: "2,'1',1,1,1,ten" }), 'case.raw:8: PL (field 6) is ten, which is not a number'],
    [raw({ branch: "1,2,'1',0.1" }), 'case.raw:12: X (field 5) is missing'],
    [raw({}).split('0 / END OF generator')[0], 'case.raw:10: the file ends inside the generator data'],
  ])('is refused with its line: %#', (text, message) => expect(read(text)).rejects.toThrow(message));
});

describe('tables in CSV', () => {
  function folderOf(files) {
    const folder = temporaryFolder();
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    return folder;
  }
  const TABLES = {
    'bus.csv': 'A title\nBus ID;Type;Pd [MW];Colour\n1;Ref;0;red\n2;PQ;300,0;\n',
    'gen.csv': 'status,bus,Pg\nTRUE,1,0\n',
    'branch.csv': 'to_bus,from_bus,x,ratio\n2,1,0.1,\n',
  };

  test('are read by the names of their columns, from the folder or any one of them', async () => {
    const folder = folderOf(TABLES);
    for (const path of [folder, join(folder, 'gen.csv')]) {
      const grid = await readCase(path);
      expect((await powerFlow(grid)).buses[1].vm).toBeCloseTo(feederVoltages(300).high, 8);
      expect(grid.warnings).toEqual(
        [/bus.csv:2: .* ignored: Colour/, /100 MVA/].map(text => expect.stringMatching(text)),
      );
    }
  });

  test('warn of a blank where a number was to be expected', async () => {
    const folder = folderOf({ ...TABLES, 'bus.csv': 'id,type,pd\n1,3,0\n2,1,\n' });
    expect((await readCase(folder, { baseMva: 100 })).warnings).toEqual([
      expect.stringContaining('bus.csv:3: pd is blank'),
    ]);
  });

  test("without headers are in MATPOWER's order", async () => {
    const source = randomGrid(8, 1);
    const csv = rows => rows.map(row => row.join()).join('\n');
    const files = {
      'a_buses.csv': csv(source.bus),
      'a_generators.csv': csv(source.gen),
      'a_branches.csv': csv(source.branch),
    };
    const grid = await readCase(folderOf({ ...files, 'baseMVA.csv': 'baseMVA\n10\n' }));
    expect([grid.baseMva, grid.warnings]).toEqual([10, []]);
    expect([...grid.branches.tap, ...grid.generators.vg]).toEqual([
      ...source.branch.map(row => row[8]),
      ...source.gen.map(row => row[5]),
    ]);
  });

  test.each([
    [{ 'branch.csv': 'fbus,tbus,r\n1,2,0\n' }, 'branch.csv:1: a column is missing; name it one of x'],
    [{ 'branch.csv': 'fbus,tbus,x\n1,2,n/a\n' }, 'branch.csv:2: x "n/a" is not a number'],
    [{ 'branch.csv': 'fbus,tbus,x\n1,2,1\n1,2,0,1\n' }, 'branch.csv:3: the row has 4 fields'],
    [{ 'branch.csv': 'fbus,tbus,x,X\n1,2,1,2\n' }, 'branch.csv:1: there are two columns "X"'],
    [{ 'gen.csv': 'bus,pg\n5,0\n' }, 'gen.csv:2: generator 1 names bus 5'],
    [{ 'branch.csv': '' }, 'branch.csv: the file is empty'],
    [{ 'old_bus.csv': '' }, 'there are several bus tables'],
  ])('are refused with their line: %#', (change, message) =>
    expect(readCase(folderOf({ ...TABLES, ...change }))).rejects.toThrow(message),
  );
});
