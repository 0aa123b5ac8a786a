import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError, readHotspots, selectHotspots } from '../../../src/index.js';
import { temporaryFile } from '../../run-command.js';
import { sharedContext } from '../../shared-context.js';
import { complement, fixedPoint, heaviestClique, isIndependent } from './graphs.js';

const ctx = await sharedContext({ threads: 2 });

test('the selection agrees with brute force', async () => {
  const hotspot = fc.record({
    reward: fc.integer({ min: -5, max: 60 }).map(sevenths => sevenths / 7),
    members: fc.array(fc.oneof(fc.nat(9), fc.constantFrom('a', 'b')), { maxLength: 7 }),
  });
  const settings = fc.record({
    overlap: fc.constantFrom(0, 0.2, 0.25, 0.5, 0.75, 1),
    measure: fc.constantFrom('smaller', 'jaccard'),
    partitions: fc.integer({ min: 1, max: 3 }),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(hotspot, { maxLength: 12, size: 'max' }), settings, async (drawn, options) => {
      const conflicts = (a, b) => {
        const [first, second, both] = [a, b, [...a, ...b]].map(members => new Set(members).size);
        const whole = options.measure === 'jaccard' ? both : Math.min(first, second);
        return 100 * (first + second - both) > 100 * options.overlap * whole;
      };
      const edges = drawn.flatMap((a, i) =>
        drawn.slice(0, i).flatMap((b, j) => (conflicts(a.members, b.members) ? [[i, j]] : [])),
      );
      const model = { weights: drawn.map(({ reward }) => reward), edges };
      const result = await selectHotspots(
        ctx,
        drawn.map((fields, id) => ({ id, ...fields })),
        options,
      );
      expect(result).toMatchObject({ optimal: true, conflicts: edges.length });
      expect(fixedPoint(result.exactWeight)).toBe(heaviestClique(complement(model)));
      expect(
        isIndependent(
          model,
          result.selected.map(({ id }) => id),
        ),
      ).toBe(true);
    }),
    { numRuns: 40 },
  );
});

test.each([{ overlap: 1.5 }, { overlap: NaN }, { overlap: 0.5, measure: 'dice' }])(
  'the option %j is refused',
  options => expect(selectHotspots(ctx, [], options)).rejects.toThrow(InputError),
);

describe('reading', () => {
  const expected = [
    { id: 'a', reward: 2.5, members: [1, 2, 3] },
    { id: 7, reward: 4, members: [3, 'x'] },
  ];
  const plain = 'id,reward,members\na,2.5,1 2 3\n7,4,3 x\n';

  test.each(
    Object.entries({
      'blanks between members': plain,
      'semicolons between members': 'id,reward,members\na,2.5,1;2;3\n7,4,3;x\n',
      'quoted lists': 'Members,Score,Name\n"1, 2, 3",2.5,a\n"3,x",4,7\n',
      'lists as Python prints them': 'id,reward,members\na,2.5,"[1, 2, 3]"\n7,4,"[3, \'x\']"\n',
      'members in the rest of the row': 'id,reward,members\na,2.5,1,2,3\n7,4,3,x,\n',
      'one member a row': 'hotspot,reward,member\na,2.5,1\n7,4,3\na,2.5,2\na,2.5,3\n7,4,x\n',
      'no header': 'a,2.5,1|2|3\n7,4,3|x\n',
      'no header, and blanks alone': 'a 2.5 1 2 3\n7 4 3 x\n',
      'a title, CRLF and decimal commas': '\ufeffSurvey\r\n\r\nid;reward;members\r\na;2,5;1 2 3\r\n7;4;3 x\r\n',
      'UTF-16': Buffer.from(`\ufeff${plain}`, 'utf16le'),
      gzip: gzipSync(plain),
      'a JSON array': JSON.stringify(expected),
      'a JSON object': JSON.stringify({ threshold: 1, hotspots: expected }, null, 2),
      'JSON keyed by id': '{"a": {"reward": 2.5, "members": [1, 2, "3"]}, "7": {"reward": "4", "members": [3, "x"]}}',
      'JSON lines': expected.map(hotspot => JSON.stringify(hotspot)).join('\n'),
    }),
  )('%s', async (_, content) => {
    const hotspots = await readHotspots(temporaryFile('hotspots', content));
    expect(hotspots.sort((a, b) => a.reward - b.reward)).toEqual(expected);
  });

  test('members beyond 2^53 stay apart in JSON', async () => {
    const path = temporaryFile('h.json', '[{"reward": 1, "members": [9007199254740992, 9007199254740993]}]');
    expect(await readHotspots(path)).toEqual([{ id: 1, reward: 1, members: ['9007199254740992', '9007199254740993'] }]);
  });

  test('a blank is part of a name where something else separates the members', async () => {
    const hotspots = await readHotspots(
      temporaryFile('h.csv', 'id,reward,members\na,1,New York;Boston\nb,1,New York\n'),
    );
    expect(hotspots.map(({ members }) => members)).toEqual([['New York', 'Boston'], ['New York']]);
  });

  test.each([
    ['id,reward,members\na,1,1\nb,n/a,2\n', /h:3: reward "n\/a" is not a number/],
    ['id,reward,members\na,1,1\na,2,2\n', /h:3: hotspot a has the reward 2 here and 1 above/],
    ['id,reward,members\n,1,1\n', /h:2: the id is missing/],
    ['id,reward,members\na,inf,1\n', /h:2: the reward is infinite/],
    ['id,size\na,1\n', /h:1: expected the columns id, reward and members/],
    ['', /h: the file is empty/],
    ['[\n{"id": 1 "reward": 2}\n]', /h:2: this value is not valid JSON/],
    ['[{"id": 1, "members": []}]', /h:1: hotspot 1 has no "reward"/],
    ['[{"reward": 1, "members": 3}]', /h:1: hotspot 1 needs "members"/],
    ['[{"reward": 1, "members": [null]}]', /h:1: "null" is no id/],
    ['id,reward,members\na,1,1\nTotal,1,\n', /h:3: the members are missing/],
    ['[{"id": 1, "reward": 1, "members": []}, {"id": 1, "reward": 1, "members": []}]', /h:1: the id 1 is used twice/],
  ])('%j is refused', async (content, message) => {
    await expect(readHotspots(temporaryFile('h', content))).rejects.toThrow(message);
  });
});
