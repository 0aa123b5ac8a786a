// The check of the types is itself tried, on a small package that changes in one way at a time.
import { beforeAll, expect, test } from 'vitest';
import { breaksOf } from './types/breaks.js';

/** Each case gets a copy of its own, with its number for every `$`. */
const RELEASED = `
  interface Limits$ { most?: number; unit?: 'ms' | 's' }
  export interface Options$ { seed?: number; limits?: Limits$; onStep?(step: number): void }
  export interface Result$ { value: number; note?: string; status: 'done' | 'failed' }
  export type Event$ = { type: 'start'; time: number } | { type: 'end'; ms: number };
  export type Method$ = 'lu' | 'svd';
  export interface Unused$ { name: string }
  export declare const FORMATS$: readonly ['csv', 'json'];
  export declare function solve$(input: string | number, options?: Options$): Promise<Result$>;
  export declare function watch$(listener: (event: Event$) => void, options?: { once?: boolean }): void;
  export type Request$ = 'number' | { text: true };
  export declare function read$<Asked extends Request$>(asked: Asked): Asked[];
  export declare class Base$ { close(): void; }
  export declare class List$<T> extends Base$ {
    constructor(items: Iterable<T>);
    static of<U>(item: U): List$<U>;
    get size(): number;
    label: string;
    map<U>(transform: (item: T) => U): List$<U>;
    take(count: number | bigint): T[];
    keys<K>(this: List$<readonly [K, unknown]>): List$<K>;
  }`;

const BREAKING = {
  'a type is removed': ['export interface Unused$', 'interface Unused$'],
  'a function is removed': ['function solve$', 'function solved$'],
  'a method is removed': ['take(', 'taken('],
  'a method becomes private': ['take(', 'private take('],
  'a static method is removed': ['static of', 'of'],
  'a getter is removed': ['get size(): number;', ''],
  'a field becomes read-only': ['label:', 'readonly label:'],
  'a class loses its parent': ['extends Base$', ''],
  'an option is removed': ['seed?: number;', ''],
  'an option of a hidden type is removed': ['most?: number;', ''],
  'an option of an unnamed type is removed': ['once?:', 'twice?: boolean; one?:'],
  'an option becomes required': ['seed?:', 'seed:'],
  'an option loses a choice': [`'ms' | 's'`, `'ms'`],
  'a callback loses an argument': ['onStep?(step: number)', 'onStep?()'],
  'a function takes less': ['input: string | number', 'input: string'],
  'a method takes less': ['number | bigint', 'number'],
  'a constructor takes less': ['Iterable<T>', 'T[]'],
  'an argument becomes required': ['options?: Options$', 'options: Options$ | undefined'],
  'a type argument is constrained': ['map<U>', 'map<U extends object>'],
  'a result changes': ['): T[]', '): Iterable<T>'],
  'a result may be missing': ['value: number', 'value?: number'],
  'a result loses an optional field': ['note?: string;', ''],
  'an event is removed': [`| { type: 'end'; ms: number }`, ''],
  'a field of an event changes': ['ms: number', 'ms: string'],
  'a choice is removed': [`'lu' | 'svd'`, `'lu'`],
  'a constraint admits less': [`'number' | { text`, '{ text'],
  'a list loses a member': [`'csv', 'json'`, `'csv'`],
};

const HARMLESS = {
  'nothing changes': ['', ''],
  'a class gains members': ['label: string;', 'label: string; private items; #cache; first(): T;'],
  'a method moves to a parent': [
    /close\(\): void; }([^]*)get size\(\): number;/,
    'close(): void; get size(): number }$1',
  ],
  'a hidden type is renamed': [/Limits/g, 'Bounds'],
  'an option is added': ['seed?: number;', 'seed?: number; weighted?: boolean;'],
  'an option takes more': ['seed?: number', 'seed?: number | string'],
  'an optional argument is added': ['number | bigint', 'number | bigint, from?: number'],
  'a callback gains an argument': ['(item: T) => U', '(item: T, index: number) => U'],
  'a result gains a field and a status': [`status: 'done'`, `rounds: number; status: 'stopped' | 'done'`],
  'events and their fields are added': ['ms: number }', `ms: number; bytes: number } | { type: 'pause' }`],
  'a choice is added': [`'lu' | 'svd'`, `'lu' | 'qr' | 'svd'`],
  'a constraint admits more': ['{ text: true }', `{ text: true } | 'boolean'`],
  'a list gains a member': [`'csv', 'json'`, `'xml', 'csv', 'json'`],
};

const changes = { ...BREAKING, ...HARMLESS };
const names = Object.keys(changes);
const suffixOf = name => `_${names.indexOf(name)}_`;
let breaks;

beforeAll(() => {
  const joined = textOf => names.map(name => textOf(name).replaceAll('$', suffixOf(name))).join('\n');
  const changed = joined(name => RELEASED.replace(...changes[name]));
  breaks = breaksOf(
    joined(() => RELEASED),
    changed,
  );
}, 600_000);

const breaksAfter = name => breaks.filter(text => text.includes(suffixOf(name)));

test.each(Object.keys(BREAKING))('it is a break if %s', name => {
  expect(breaksAfter(name)).not.toEqual([]);
});

test.each(Object.keys(HARMLESS))('it is no break if %s', name => {
  expect(breaksAfter(name)).toEqual([]);
});
