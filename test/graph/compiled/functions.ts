// Random functions of the kinds that people write for graph operators, as text.

/** What the functions capture. */
export const PRELUDE = `
  const scale = 0.5, big = 7n, label = 'x', none = null, size = 3;
  const config = { damping: 0.85, table: [3, 1, 4, 1, 5], half(x) { return x * this.damping; } };
  const twice = x => 2 * x;
  function clamp(x, low = 0, high = 9) { if (x < low) return low; return x > high ? high : x; }
  const nearer = (p, q) => (p.a <= q.a ? p : q);
  const bump = record => { record.a += 1; };
  const gcd = (x, y) => (y > 0 && y < 1e3 ? gcd(y, x % y) : x);
  function guarded(record) { try { return record.a; } catch { return -1; } }
  class Point {
    kind = 'point';
    constructor(a, b) { this.a = a; this.b = b; }
    get norm() { return Math.hypot(this.a, this.b); }
    plus(x) { return new Point(this.a + x, this.b); }
    move(x) { this.a += x; return this; }
    static at(x) { return new Point(x, -x); }
  }
  class Spot extends Point { constructor(a) { super(a, 1); this.c = a > 2; } }
`;

/** Attributes, each made from a number `n`, with ways to get a number from one and to make another from it. */
export const ATTRIBUTES = {
  number: { make: 'n / 3', reads: ['@'], changes: ['#', '@ + #'] },
  optional: {
    make: 'n % 3 === 0 ? null : n',
    reads: ['(@ ?? 4)', '(@ === null ? 1 : @)'],
    changes: ['#', '# > 2 ? null : @'],
  },
  text: { make: '`v${n % 4}`', reads: ['@.length', "(@ < 'v2' ? 1 : 2)"], changes: ['@', '`${@}${# > 1}`.slice(-3)'] },
  record: {
    make: '({ a: n, b: -n / 2 })',
    reads: ['@.a', '@.b', "@['a']", 'guarded(@)', 'nearer(@, { a: 2, b: 0 }).b', 'Object.keys(@).length', '(@.c ?? 1)'],
    changes: [
      '({ ...@, a: # })',
      '({ a: @.b, b: @.a })',
      '(bump(@), @)',
      'nearer(@, { a: #, b: 1 })',
      '(@.b = #, @)',
      'Object.assign({}, @, { b: # })',
      '(# > 3 ? @ : { ...@, c: 1 })',
    ],
  },
  mixed: {
    make: "({ name: 'n' + n, a: n, on: n % 2 === 0, at: new Date(n * 1e3), place: { x: n, y: [n, 1] }, tags: new Set([n]), up: n > 3 ? n : null })",
    reads: [
      '@.a',
      '@.name.length',
      '(@.on ? 1 : 0)',
      '@.at.getTime()',
      '(@.at - 0)',
      '@.at.getUTCSeconds()',
      '@.place.y[0]',
      '@.place?.x',
      '@.tags.size',
      '(@.up ?? -1)',
    ],
    changes: [
      '({ ...@, a: # })',
      '({ ...@, on: !@.on, name: @.name + # })',
      '({ ...@, at: new Date(# * 1.5) })',
      '(@.tags.add(#), @)',
      '(@.place.y[1] = #, @)',
      '({ ...@, place: { ...@.place, x: # }, up: # > 2 ? # : null })',
      '(# > 1 && (@.place.x += 1), @)',
    ],
  },
  instance: {
    make: 'new Point(n, 2)',
    reads: ['@.a', '@.norm', '@.plus(1).a', '@.kind.length', '(@ instanceof Point ? 1 : 0)'],
    changes: ['@.plus(#)', '@.move(#)', 'Point.at(#)', 'new Point(@.b, #)', '(# > 3 ? new Spot(#) : @)'],
  },
  vector: {
    make: 'Float32Array.of(n, 0.1, 2)',
    reads: [
      '@[0]',
      '@[1]',
      '@.length',
      '@.reduce((sum, x) => sum + x, 0)',
      '@[Math.abs(Math.trunc(# || 0)) % 3]',
      'Math.max(...@)',
    ],
    changes: [
      '@.map(x => x + #)',
      '(@[1] = #, @)',
      'new Float32Array([#, @[0], @[2]])',
      '@.slice()',
      'Float32Array.from(@).reverse()',
    ],
  },
  tuple: {
    make: "[n, 'p' + n]",
    reads: ['@[0]', '@[1].length', '(([first = 1]) => first)(@)'],
    changes: ['[#, @[1]]', '[...@]', '(@[0] = #, @)'],
  },
};

const FORMULAS = [
  ...[
    '(# + #)',
    '(# - #)',
    '(# * #)',
    '(# / #)',
    '(# % 3)',
    '(- #)',
    '(# | 0)',
    '(# ** 2)',
    '(# < # ? # : #)',
    '(# || #)',
    '(# && #)',
  ],
  ...[
    'Math.min(#, #)',
    'Math.abs(#)',
    'twice(#)',
    'clamp(#)',
    'clamp(#, #, 5)',
    'gcd(#, 6)',
    'config.half(#)',
    '(# * scale)',
  ],
  ...[
    '(config.damping + #)',
    '(config.table[# & 3])',
    'Number(big)',
    '(none?.x ?? #)',
    '[#, #].length',
    '({ x: # }).x',
    '(0, twice)(#)',
  ],
  ...['config.table.map(x => x + #)[1]', '(() => #)()', '(typeof # === "number" ? 1 : 0)', '(label + #).length'],
];

/** Each leaves a number in `t`, which it finds declared. */
const STATEMENTS = [
  't += #;',
  'if (# > #) t = #;',
  'if (# > 2) { t -= #; } else if (# < 1) t *= 2; else t++;',
  'for (let i = 0; i < size; i++) t += i * #;',
  'for (let i = 0; i < 40; i++) { if (i > #) break; if (i % 2) continue; t += i; }',
  'for (const x of [#, #]) t = t / 2 + x;',
  'for (const x of config.table) t += x * #;',
  '{ let k = 0; while (k++ < 2) t -= #; do t++; while (false); }',
  'switch (# & 3) { case 0: t = #; case 1: t += 1; break; default: t = -t; }',
  '{ const { x, y = 2, ...rest } = { x: #, z: # }; t += x + y + rest.z; }',
  '{ let best = { a: #, b: 0 }; const other = { a: #, b: 1 }; if (other.a < best.a) best = other; other.b = 5; t += best.b; }',
  '{ const box = { v: # }; for (let i = 0; i < 20; i++) if (i < t) box.v += 1; t = box.v; }',
  '{ const add = x => { t += x; }; add(#); config.table.forEach(add); }',
  'out: for (const x of config.table) for (const y of config.table) { if (x * y > #) break out; t++; }',
  '{ var old = t; [t, old] = [#, t]; t ||= old; }',
];

export function writerOf(random) {
  const pick = list => list[random.below(list.length)];
  /** @param sources pairs of a variable and its kind of attribute */
  const number = (sources, depth = 2) => {
    const draw = random.next();
    if (depth > 0 && draw < 0.55) return fill(pick(FORMULAS), sources, depth - 1);
    if (draw > 0.93) return pick(['0', '1', '2.5', '(-0)', 'NaN', 'Infinity']);
    const [name, kind] = pick(sources);
    return fill(pick(kind.reads), sources, 0).replaceAll('@', name);
  };
  const fill = (template, sources, depth) => template.replace(/#/g, () => number(sources, depth));
  const changed = ([name, kind], sources) => fill(pick(kind.changes).replaceAll('@', name), sources, 1);
  const counter = ['t', ATTRIBUTES.number];
  const statements = sources =>
    `let t = ${number(sources)}; ` +
    Array.from({ length: random.below(3) }, () => fill(pick(STATEMENTS), [...sources, counter], 1)).join(' ');

  return {
    pick,
    number,
    /** A body that gives a changed `subject`. */
    change(subject, sources) {
      if (random.next() < 0.4) return `(${changed(subject, sources)})`;
      const all = [...sources, counter];
      const early =
        random.next() < 0.5 ? `if (${number(all)} > 2) return ${pick([subject[0], changed(subject, all)])};` : '';
      return `{ ${statements(sources)} ${early} return ${changed(subject, all)}; }`;
    },
    /** A function that sends messages of one kind. */
    send(vertex, edge, message) {
      const [head, prefix] = pick([
        ['e', 'e.'],
        ['({ src, attr, srcAttr, dstAttr, sendToSrc, sendToDst })', ''],
      ]);
      const sources = [
        [`${prefix}srcAttr`, vertex],
        [`${prefix}dstAttr`, vertex],
        [`${prefix}attr`, edge],
        [`${prefix}src`, ATTRIBUTES.number],
      ];
      const all = [...sources, counter];
      const made = () =>
        message === vertex && random.next() < 0.3 ? `${prefix}srcAttr` : `(n => ${message.make})(${number(all, 1)})`;
      const sends = pick([
        () => `${prefix}sendToDst(${made()});`,
        () => `if (${number(all)} > 1) return; ${prefix}sendToSrc(${made()});`,
        () => `const m = ${made()}; ${prefix}sendToDst(m); t > 2 && ${prefix}sendToSrc(m);`,
      ]);
      return `${head} => { ${statements(sources)} ${sends()} }`;
    },
  };
}
