const float = new Float64Array(1);
const words = new Uint32Array(float.buffer);

/** Spreads every bit of a word over all the others. */
export function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return (word ^ (word >>> 16)) >>> 0;
}

export function hashNumber(value: number): number {
  if ((value | 0) === value) return mix(value);
  if (value !== value) return 0;
  float[0] = value;
  return mix(words[0] ^ mix(words[1]));
}

function hashString(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return mix(hash);
}

/** A 32-bit hash that is the same for equal keys, in every process. */
export function hashKey(key: unknown): number {
  if (typeof key === 'number') return hashNumber(key);
  return hashString(typeof key === 'string' ? key : keyText(key));
}

/** Text that is the same exactly for keys of equal value. The order of a record's fields does not matter. */
export function keyText(key: unknown): string {
  if (typeof key === 'string') return JSON.stringify(key);
  if (typeof key === 'bigint') return `${key}n`;
  if (typeof key !== 'object' || key === null) return String(key);
  if (Array.isArray(key)) return `[${key.map(keyText).join()}]`;
  if (key instanceof Date) return `Date(${key.getTime()})`;
  if (key instanceof Set || key instanceof Map) return `<${Array.from(key, keyText).sort().join()}>`;
  return `{${Object.entries(key).map(keyText).sort().join()}}`;
}
