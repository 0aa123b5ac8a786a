import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  FILE_LIMITS,
  filesInBytes,
  idFromText,
  readAllBytes,
  readLines,
  readText,
  RowReader,
  sampleTable,
  splitRows,
} from '../../src/index.js';
import { readTextChunks } from '../../src/io/text/encoding.js';
import { LineWindow, WINDOW_BYTES } from '../../src/io/text/lines.js';
import { localNumber, numberFromBytes } from '../../src/io/text/numbers.js';
import { csvField } from '../../src/io/text/spreadsheet.js';
import { zip } from './binary-files.js';

const fileOf = (content, options?) => filesInBytes('f', Buffer.from(content), options)[0];
const linesOf = text => (text === '' ? [] : text.replace(/(\r\n|\r|\n)$/, '').split(/\r\n|\r|\n/));
const CSV = { delimiter: ',', comments: '#', decimal: '.' };

function rowsOf(split, dialect = CSV) {
  const rows = [];
  for (const reader = new RowReader(split, dialect); reader.next();) rows.push(reader.texts());
  return rows;
}

describe('lines', () => {
  const texts = fc.string({ unit: fc.constantFrom('a', 'é', ' ', '\n', '\r', '\r\n'), maxLength: 30 });

  test('cutting a file at any two bytes gives each line once, with its number', () => {
    fc.assert(
      fc.property(texts, fc.nat(70), fc.nat(70), fc.constantFrom('', '\ufeff'), (text, a, b, mark) => {
        const file = fileOf(mark + text);
        const cuts = [0, Math.min(a, b), Math.max(a, b), Infinity];
        const found = [0, 1, 2].flatMap(index => {
          const window = new LineWindow({ file, start: cuts[index], end: cuts[index + 1] });
          const lines = [];
          for (let line; (line = window.nextLine()) !== undefined;) lines.push([window.lineInFile(), line]);
          return lines;
        });
        expect(found).toEqual(linesOf(text).map((line, index) => [index + 1, line]));
      }),
      { numRuns: 1000 },
    );
  });

  test('a line ending may fall anywhere around the edge of the window, and a line may be longer than it', () => {
    for (const ending of ['\n', '\r', '\r\n']) {
      for (const length of [-4, -3, -2, -1, 0, 1, 3 * WINDOW_BYTES].map(more => WINDOW_BYTES + more)) {
        const lines = [...readLines(fileOf(`${'x'.repeat(length)}${ending}${ending}y`))];
        expect(lines.map(line => line.length)).toEqual([length, 0, 1]);
      }
    }
  });

  test('a line over the limit is refused by its number', () => {
    const file = fileOf(Buffer.concat([Buffer.from('a\n'), Buffer.alloc(FILE_LIMITS.lineBytes + (1 << 20), 'x')]));
    expect(() => [...readLines(file)]).toThrow(/^f:2: .*over the limit of 64 MiB/);
  });
});

describe('packings and encodings', () => {
  const text = 'Zürich €\nŒuvre\n';
  const utf16 = Buffer.from(text, 'utf16le');
  const legacy = Buffer.from('Z\xfcrich \x80\n\x8cuvre\n', 'latin1');

  test.each([
    ['a UTF-8 mark', `\ufeff${text}`],
    ['UTF-16 with a mark', Buffer.concat([Buffer.of(0xff, 0xfe), utf16])],
    ['big-endian UTF-16', Buffer.concat([Buffer.of(0xff, 0xfe), utf16]).swap16()],
    ['UTF-16 without a mark', utf16],
    ['Windows-1252', legacy],
    ['gzip', gzipSync(`\ufeff${text}`)],
    [
      'gzip in two members, padded with zeros',
      Buffer.concat([gzipSync(text.slice(0, 5)), gzipSync(text.slice(5)), Buffer.alloc(9)]),
    ],
    ['gzipped UTF-16', gzipSync(utf16)],
    ['zip', zip({ 'readme.html': 'x', '__MACOSX/._a': 'x', a: text })],
    ['stored zip', zip({ a: text }, { stored: true })],
    ['Zip64', zip({ a: text }, { zip64: true })],
    ['gzip in zip', zip({ 'a.gz': gzipSync(text) })],
  ])('%s gives the plain text', (_, content) => {
    expect(filesInBytes('f', Buffer.from(content)).map(readText)).toEqual([text]);
  });

  test('a named code page is used', () => {
    expect(readText(fileOf([0xa3, 0xf3, 0x64, 0x9f], { encoding: 'windows-1250' }))).toBe('Łódź');
    expect(() => fileOf('a', { encoding: 'klingon' })).toThrow(/not a known encoding/);
  });

  test('a long gzip file streams whole, and one that is cut short or altered is refused', () => {
    const plain = Buffer.from(Array.from({ length: 100_000 }, (_, line) => `${(line * 7919) % 100_003}\n`).join(''));
    const packed = gzipSync(plain);
    expect(readAllBytes(fileOf(packed)).equals(plain)).toBe(true);
    expect(() => readAllBytes(fileOf(packed.subarray(0, -3)))).toThrow(
      /^f: the compressed data is damaged or cut short/,
    );
    packed[packed.length - 6] ^= 1;
    expect(() => readAllBytes(fileOf(packed))).toThrow(/damaged/);
  });

  test('a zip entry with a wrong checksum is refused', () => {
    const archive = zip({ a: text });
    archive[archive.lastIndexOf('PK\x01\x02') + 16] ^= 1;
    expect(() => readText(fileOf(archive))).toThrow(/wrong checksum/);
  });

  test('characters survive the edges of chunks', () => {
    for (const shift of ['', 'a', 'aa', 'aaa']) {
      const long = shift + '😀€é'.repeat(20_000);
      expect([...readTextChunks(fileOf(long), () => expect.unreachable())].join('') === long).toBe(true);
    }
  });

  test.each([
    [zip({ '[Content_Types].xml': 'x' }), /save it as CSV/],
    ['BZh91AY&SY', /bzip2/],
    [zip({ a: 'x' }).subarray(0, 40), /damaged or cut short/],
  ])('what cannot be unpacked is named', (content, message) => expect(() => fileOf(content)).toThrow(message));
});

describe('numbers', () => {
  const parse = text => numberFromBytes(Buffer.from(text), 0, Buffer.byteLength(text));

  test('decimals give the double that JavaScript gives', () => {
    fc.assert(
      fc.property(fc.stringMatching(/^-?\d{1,22}(\.\d{0,25})?(e[+-]?\d{1,2})?$/), text =>
        Object.is(parse(text), Number(text)),
      ),
      { numRuns: 3000 },
    );
    expect(['1.49999e+006', '1D3', '.5', '+2', 'inf', '-Infinity'].map(parse)).toEqual([
      1499990,
      1000,
      0.5,
      2,
      Infinity,
      -Infinity,
    ]);
  });

  test('nothing else is a number', () => {
    for (const text of ['', '-', '.', 'nan', '0x10', '1e', '1.2.3', '1 2', '1e999', '12abc'])
      expect(parse(text), text).toBeNaN();
  });

  test('local spellings are read where they can mean only one thing', () => {
    const read = (text, decimal = '.', decimalIsStated = false) => localNumber(text, { decimal, decimalIsStated });
    expect(
      ['1,5', '1.234,5', '1,234.5', '1,234,567', '1\u202f234', "1'234.5", '−3', '0,125'].map(text => read(text)),
    ).toEqual([1.5, 1234.5, 1234.5, 1234567, 1234, 1234.5, -3, 0.125]);
    expect([read('1,234'), read('1.234', ','), read('1,234', ','), read('1,234', '.', true)]).toEqual([
      NaN,
      NaN,
      1.234,
      1234,
    ]);
  });

  test('an id is a number only if it prints as it was written', () => {
    const kept = ['007', '+1', '-0', '1.0', '1e3', '9007199254740993', ''];
    expect(kept.map(idFromText)).toEqual(kept);
    expect(['0', '-5', '9007199254740991'].map(idFromText)).toEqual([0, -5, 2 ** 53 - 1]);
  });
});

describe('delimited fields', () => {
  const field = fc.string({ unit: fc.constantFrom(...'a1é,;"\' \t\r\n=+-@#.'), maxLength: 6 });
  const table = fc.array(fc.array(field, { minLength: 1, maxLength: 4 }), { maxLength: 12 });

  test('any text reads back unchanged, however the file is split', () => {
    fc.assert(
      fc.property(table, fc.constantFrom(',', ';', '\t'), fc.integer({ min: 1, max: 60 }), (rows, delimiter, bytes) => {
        const file = fileOf(rows.map(row => `${row.map(csvField).join(delimiter)}\r\n`).join(''));
        const dialect = { ...CSV, delimiter };
        expect(splitRows(file, dialect, bytes).flatMap(split => rowsOf(split, dialect))).toEqual(rows);
      }),
      { numRuns: 300 },
    );
  });

  test('no written text begins like a formula', () => {
    expect(['=1+1', '+x', '-x', '@x', ' =x', "'=x", '-5', -5, "o'clock"].map(csvField)).toEqual([
      "'=1+1",
      "'+x",
      "'-x",
      "'@x",
      "' =x",
      "''=x",
      '-5',
      '-5',
      "o'clock",
    ]);
  });

  test('a quoted field may be longer than the window', () => {
    const long = 'line\n'.repeat(WINDOW_BYTES / 2);
    const reader = new RowReader({ file: fileOf(`a,b\n"${long}",c\nd,e\n`), start: 0, end: Infinity }, CSV);
    const rows = [];
    while (reader.next()) rows.push([reader.line, reader.text(0).length, reader.text(1)]);
    expect(rows).toEqual([
      [1, 1, 'b'],
      [2, long.length, 'c'],
      [3 + WINDOW_BYTES / 2, 1, 'e'],
    ]);
  });

  test.each([
    ['a,b\n1,2\n', ',', '.'],
    ['a;b;c\n1;2;3,5\n', ';', ','],
    ['a b\tc\nd\te f\n', '\t', '.'],
    ['1 2 3,5\n2 3 4,25\n', ' ', ','],
    ['1 2\t5\n2\t3 6\n', ' ', '.'],
    ['Node\tX\tY\n1 \t2.5\t \t3.5\n', ' ', '.'],
    ['a\tb\tc\n1\t\t3\n', '\t', '.'],
    ['src,dst,name\na,b,x; y\na,c,x; y\nb,c,x; y\n', ',', '.'],
    ['Roads, towns\n1;2;3,5\n2;3;4,5\n3;4;5,5\n', ';', ','],
    ['Roads, 2020\n1 2\n2 3\n', ' ', '.'],
    ['"a;b",c\n"d;e",f\n', ',', '.'],
    ['sep=|\na,b|c\n', '|', '.'],
  ])('the dialect of %j is found', (text, delimiter, decimal) => {
    expect(sampleTable(fileOf(text)).dialect).toMatchObject({ delimiter, decimal });
  });
});
