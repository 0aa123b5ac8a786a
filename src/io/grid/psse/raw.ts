// PSS/E RAW files of version 33.
import type { InputFile } from '../../text/bytes.js';
import { readText } from '../../text/files.js';
import type { GridCase } from '../grid-case.js';
import { BUS, CaseBuilder } from './case-builder.js';
import { RawLines, type RawRecord } from './records.js';
import { readTransformers } from './transformers.js';

const VERSION = 33;
const TITLE_LINES = 2;

/** The sections between the transformers and the switched shunts, and whether leaving one out changes the flows. */
const MIDDLE_SECTIONS = {
  area: false,
  'two-terminal DC line': true,
  'VSC DC line': true,
  'impedance correction': false,
  'multi-terminal DC line': true,
  'multi-section line': false,
  zone: false,
  'inter-area transfer': false,
  owner: false,
  'FACTS device': true,
};

export function readRaw(file: InputFile): GridCase {
  const lines = new RawLines(file.name, readText(file));
  const builder = new CaseBuilder(file.name, baseMvaIn(lines.next('heading')));
  lines.skip(TITLE_LINES);
  for (const record of lines.section('bus')) addBus(record, builder);
  for (const record of lines.section('load')) addLoad(record, builder);
  for (const record of lines.section('fixed shunt')) addFixedShunt(record, builder);
  for (const record of lines.section('generator')) addGenerator(record, builder);
  for (const record of lines.section('branch')) addLine(record, builder);
  readTransformers(lines, builder);

  const passOver = (section: string, matters: boolean): void => {
    const [first] = [...lines.section(section)];
    if (first && matters) builder.simplify(first, `${section}s are not modelled, so their data is ignored`);
  };
  for (const [section, matters] of Object.entries(MIDDLE_SECTIONS)) passOver(section, matters);
  for (const record of lines.section('switched shunt')) addSwitchedShunt(record, builder);
  for (const section of ['GNE device', 'induction machine']) if (!lines.isDone) passOver(section, true);
  return builder.finish();
}

function baseMvaIn(heading: RawRecord): number {
  const version = heading.number(2, 'REV', 0);
  if (version !== VERSION) {
    const stated = version === 0 ? 'states no version' : `is of version ${version}`;
    throw heading.error(`this RAW file ${stated}; export it as version ${VERSION}`);
  }
  if (heading.number(0, 'IC', 0) !== 0)
    throw heading.error('this file holds changes to another case; export the whole case');
  return heading.number(1, 'SBASE', 100);
}

function addBus(record: RawRecord, builder: CaseBuilder): void {
  builder.addBus(record, {
    id: record.number(0, 'the bus number'),
    baseKv: record.number(2, 'BASKV', 0),
    type: record.number(3, 'IDE', 1),
    vm: record.number(7, 'VM', 1),
    va: record.number(8, 'VA', 0),
    vMax: record.number(9, 'NVHI', 1.1),
    vMin: record.number(10, 'NVLO', 0.9),
  });
}

function addLoad(record: RawRecord, builder: CaseBuilder): void {
  const bus = builder.busIn(record, 0);
  const [p, q, ...dependent] = record.numbers(5, 'PL QL IP IQ YP YQ');
  if (record.number(2, 'STATUS', 1) === 0) return;
  if (dependent.some(value => value !== 0)) {
    builder.simplify(record, "a load that depends on voltage is taken as constant power, at the file's voltage");
  }
  const [currentP, currentQ, admittanceP, admittanceQ] = dependent;
  const vm = bus[BUS.vm];
  bus[BUS.pd] += p + currentP * vm + admittanceP * vm * vm;
  // YQ is a susceptance, so it is negative for an inductive load.
  bus[BUS.qd] += q + currentQ * vm - admittanceQ * vm * vm;
}

function addShunt(bus: number[], [conductance, susceptance]: number[], scale = 1): void {
  bus[BUS.gs] += conductance * scale;
  bus[BUS.bs] += susceptance * scale;
}

function addFixedShunt(record: RawRecord, builder: CaseBuilder): void {
  const bus = builder.busIn(record, 0);
  if (record.number(2, 'STATUS', 1) !== 0) addShunt(bus, record.numbers(3, 'GL BL'));
}

function addSwitchedShunt(record: RawRecord, builder: CaseBuilder): void {
  const bus = builder.busIn(record, 0);
  if (record.number(3, 'STAT', 1) === 0) return;
  if (record.number(1, 'MODSW', 1) !== 0) builder.simplify(record, 'a switched shunt stays at its initial step');
  addShunt(bus, [0, record.number(9, 'BINIT', 0)]);
}

function addGenerator(record: RawRecord, builder: CaseBuilder): void {
  const id = builder.busIn(record, 0)[BUS.id];
  const status = record.number(14, 'STAT', 1);
  if (status !== 0 && ![0, id].includes(record.number(7, 'IREG', 0))) {
    builder.simplify(record, 'remote voltage control is not modelled, so the generator holds its own bus');
  }
  const limits = [record.number(4, 'QT', 9999), record.number(5, 'QB', -9999)];
  const [setpoint, ownMva] = [record.number(6, 'VS', 1), record.number(8, 'MBASE', builder.baseMva)];
  const output = record.numbers(2, 'PG QG');
  builder.addGenerator(record, [id, ...output, ...limits, setpoint, ownMva, status, record.number(16, 'PT', 9999)]);
}

function addLine(record: RawRecord, builder: CaseBuilder): void {
  const [from, to] = [builder.busIn(record, 0), builder.busIn(record, 1)];
  const [r, x] = [record.number(3, 'R', 0), record.number(4, 'X')];
  const [b, rating] = record.numbers(5, 'B RATEA');
  const status = record.number(13, 'ST', 1);
  builder.addBranch(record, { from: from[BUS.id], to: to[BUS.id], r, x, b, rating, status });
  if (status === 0) return;
  addShunt(from, record.numbers(9, 'GI BI'), builder.baseMva);
  addShunt(to, record.numbers(11, 'GJ BJ'), builder.baseMva);
}
