// Plain-array models of the keyed operators. They share no code with the engine.

/** Text that is the same exactly for values that are equal as keys. */
export function canonical(value) {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(canonical)}]`;
  if (value instanceof Date) return `@${value.getTime()}`;
  return `{${Object.entries(value).map(canonical).sort()}}`;
}

/** The records in a form that ignores their order. */
export const bag = records => records.map(canonical).sort();

export function cogrouped(...sides) {
  const groups = new Map();
  sides.forEach((pairs, side) => {
    for (const [key, value] of pairs) {
      const text = canonical(key);
      if (!groups.has(text)) groups.set(text, [key, sides.map(() => [])]);
      groups.get(text)[1][side].push(value);
    }
  });
  return [...groups.values()];
}

export const grouped = pairs => cogrouped(pairs).map(([key, [values]]) => [key, values]);

export function joined(left, right, { keepLeft = false, keepRight = false } = {}) {
  return cogrouped(left, right).flatMap(([key, [vs, ws]]) => {
    const lefts = vs.length === 0 && keepRight ? [undefined] : vs;
    const rights = ws.length === 0 && keepLeft ? [undefined] : ws;
    return lefts.flatMap(v => rights.map(w => [key, [v, w]]));
  });
}

export const upTo = length => Array.from({ length }, (_, index) => index);
