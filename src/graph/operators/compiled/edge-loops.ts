// Generated loops over edges: sending messages, mapping and filtering.
import { apply, captured, compile, type Compiled } from '../../../wire/compiler/compile.js';
import { choose } from '../../../wire/compiler/frame.js';
import { create } from '../../../wire/compiler/slots.js';
import type { Unit } from '../../../wire/compiler/unit.js';
import {
  literal,
  scalar,
  UNDEFINED,
  Unsupported,
  type Host,
  type Scalar,
  type Value,
} from '../../../wire/compiler/values.js';
import { columnReader, constantColumn, type Column } from '../../storage/column.js';
import type { Adjacency, Incoming } from '../../storage/fragment.js';
import type { IdColumn } from '../../storage/ids.js';
import { copyingReader, memoisingReader, visitingReader } from '../../storage/private-copy.js';
import type { Inbox, Messages } from '../messages/message-buffer.js';
import { idSource, loopKey, rowSource, type ReaderOf, type Rows } from './column-reads.js';
import { closeOutputs, OLD, openOutputs, writeResult, type Outputs, type Results } from './column-writes.js';
import { deliverer, openInbox, type Deliveries } from './deliveries.js';
import type { MessageForm } from './message-columns.js';
import { runInStretches } from './paths.js';
import { checkResult, truthOf } from './promise-checks.js';

/** A partition's edges, and the attributes of the local vertices that a function reads. */
export interface Triplets {
  ids: IdColumn;
  adjacency: Adjacency;
  vertices: Rows;
  edges: Rows;
}

/** One way through the edges: out of all vertices, or out of or into some. */
export interface Pass {
  vertices?: Int32Array;
  incoming?: Incoming;
  /** Only the edges whose far end has this mark count. */
  only?: { marks: Uint8Array; mark: 0 | 1 };
}

type EdgeInputs = Triplets & { pass: Pass };
type Member = (key: string, site: string) => Value | undefined;

/** Generates the loop over the edges of a pass, and gives its body the members of the edge at hand. */
function eachEdge(
  unit: Unit,
  inputs: EdgeInputs,
  readEdge: ReaderOf,
  body: (member: Member, ends: { src: Scalar; dst: Scalar; edge: Scalar }) => void,
): void {
  const { vertices, incoming, only } = inputs.pass;
  const bind = (fetch: (inputs: EdgeInputs) => unknown): string => unit.bind(fetch).code;
  const offsets = bind(({ pass, adjacency }) => (pass.incoming ?? adjacency).offsets);
  const targets = bind(({ pass, adjacency }) => (pass.incoming ?? adjacency).targets);
  const [near, far, edge] = [
    { ...scalar('$near', 'number'), isInvariant: true },
    scalar('$far', 'number'),
    scalar('$edge', 'number'),
  ];
  const [src, dst] = incoming ? [far, near] : [near, far];
  const ids = idSource(unit, inputs, ({ ids }) => ids);
  const [srcAttrs, dstAttrs] = ['src', 'dst'].map(end =>
    rowSource(unit, inputs, ({ vertices }) => vertices, end, memoisingReader),
  );
  const edgeAttrs = rowSource(unit, inputs, ({ edges }) => edges, OLD, readEdge);
  const members: Record<string, (site: string) => Value> = {
    src: () => ids(src),
    dst: () => ids(dst),
    attr: site => edgeAttrs(edge, site),
    srcAttr: site => srcAttrs(src, site),
    dstAttr: site => dstAttrs(dst, site),
  };

  unit.block('for (let $index = $first; $index < $stop; $index++)', () => {
    unit.emit(`const $near = ${vertices ? `${bind(({ pass }) => pass.vertices)}[$index]` : '$index'};`);
    unit.emit(`const $start = ${offsets}[$near], $end = ${offsets}[$near + 1]; if ($start === $end) continue;`);
    unit.innerLoop('for (let $entry = $start; $entry < $end; $entry++)', () => {
      unit.emit(
        `const $far = ${targets}[$entry], $edge = ${incoming ? `${bind(({ pass }) => pass.incoming?.rows)}[$entry]` : '$entry'};`,
      );
      if (only) unit.emit(`if (${bind(({ pass }) => pass.only?.marks)}[$far] !== ${only.mark}) continue;`);
      body((key, site) => (Object.hasOwn(members, key) ? members[key](site) : undefined), { src, dst, edge });
    });
  });
}

export interface Sending extends Triplets {
  send: object;
  merge: object;
  extra: unknown;
}

type SendInputs = Sending & Deliveries & { passes: Pass[]; passAt: number };

/** Calls `send` on the edges of each pass. Gives undefined if the functions cannot be compiled. */
export function compiledSend<M>(sending: Sending, passes: Pass[]): Inbox<M> | undefined {
  const { ids } = sending;
  const inputs: SendInputs = { ...sending, passes, passAt: 0 };
  const loop = compileSend(inputs);
  if ('obstacle' in loop) return undefined;
  inputs.inbox = openInbox(loop.plan, ids.length);
  for (const [passAt, pass] of passes.entries()) {
    runInStretches(loop.open({ ...inputs, passAt, pass } as SendInputs), (pass.vertices ?? ids).length);
  }
  return inputs.inbox as Inbox<M>;
}

function compileSend(inputs: SendInputs): Compiled<SendInputs, MessageForm | undefined> {
  const { send, merge, ids, vertices, edges, passes } = inputs;
  const name = passes.map(({ vertices, incoming, only }) => `${!vertices} ${!incoming} ${only?.mark}`).join();
  return compile(loopKey(`send ${name}`, [send, merge], [ids, vertices, edges]), inputs, generateSend);
}

function generateSend(unit: Unit, inputs: SendInputs): MessageForm | undefined {
  const { form, deliver } = deliverer(unit, inputs, !inputs.passes[0].vertices);
  const passAt = unit.bind(({ passAt }: SendInputs) => passAt, 'number').code;
  const extra = unit.bind(({ extra }: SendInputs) => extra);
  inputs.passes.forEach((pass, at) =>
    unit.block(`if (${passAt} === ${at})`, () =>
      eachEdge(unit, { ...inputs, pass }, visitingReader, (member, { src, dst }) => {
        const sender = (name: string, { code }: Scalar): Value => ({
          is: 'intrinsic',
          name,
          call: ([message = UNDEFINED], site) => (deliver(site, code, message), UNDEFINED),
        });
        const get: Host['get'] = (key, site) => {
          const found =
            key === 'sendToSrc' ? sender(key, src) : key === 'sendToDst' ? sender(key, dst) : member(key, site);
          if (!found) throw new Unsupported(`reads "${key}" of its edge`);
          return found;
        };
        const result = apply(
          unit,
          `send ${at}`,
          captured(inputs, ({ send }) => send),
          [{ is: 'host', name: 'its edge', get }, extra],
        );
        checkResult(unit, result);
      }),
    ),
  );
  return form;
}

/** What prevents compiling these functions, whatever the columns. */
export function obstacleToSending(send: object, merge: object): string | undefined {
  const anything = (): undefined => undefined;
  const adjacency = { offsets: new Int32Array(1), targets: new Int32Array(0) };
  const loop = compileSend({
    send,
    merge,
    extra: undefined,
    ids: [],
    adjacency,
    vertices: anything,
    edges: anything,
    passes: [{}],
    passAt: 0,
  });
  return 'obstacle' in loop ? loop.obstacle : undefined;
}

/** Messages to be merged, each for the vertex at its row of `vertices`, or for that row itself. */
export interface Batch<M> {
  messages: Messages<M>;
  vertices?: Int32Array;
}

type MergeInputs = Deliveries & { batches: Batch<unknown>[]; formAt: number };

/** Merges batches in order. Gives undefined if `merge` cannot be compiled. */
export function compiledMerge<M>(all: Batch<M>[], merge: object, vertices: number): Inbox<M> | undefined {
  const keyOf = ({ messages, vertices }: Batch<M>): string =>
    loopKey(`${'rows' in messages ? 'rows' : !messages.present} ${!vertices}`, [], [messages.values]);
  const keys = all.map(keyOf);
  const forms = [...new Set(keys)].sort();
  const batches = forms.map(form => all[keys.indexOf(form)]);
  const inputs: MergeInputs = { merge, batches, formAt: 0 };
  const loop = compile(loopKey(`merge ${forms.join()}`, [merge], []), inputs, generateMerge);
  if ('obstacle' in loop) return undefined;
  inputs.inbox = openInbox(loop.plan, vertices);
  all.forEach((batch, at) => {
    const formAt = forms.indexOf(keys[at]);
    runInStretches(
      loop.open({ ...inputs, formAt, batches: batches.with(formAt, batch) }),
      batch.messages.values.length,
    );
  });
  return inputs.inbox as Inbox<M>;
}

function generateMerge(unit: Unit, inputs: MergeInputs): MessageForm | undefined {
  const { form, deliver } = deliverer(
    unit,
    inputs,
    inputs.batches.some(({ messages }) => !('rows' in messages)),
  );
  const formAt = unit.bind(({ formAt }: MergeInputs) => formAt, 'number').code;
  inputs.batches.forEach(({ messages, vertices }, at) =>
    unit.block(`if (${formAt} === ${at}) for (let $entry = $first; $entry < $stop; $entry++)`, () => {
      const bind = (fetch: (batch: Batch<unknown>) => unknown): string =>
        unit.bind(({ batches }: MergeInputs) => fetch(batches[at])).code;
      const part = (name: string): string => `${bind(({ messages }) => Reflect.get(messages, name))}[$entry]`;
      if ('present' in messages && messages.present) unit.emit(`if (${part('present')} === 0) continue;`);
      const row = 'rows' in messages ? part('rows') : '$entry';
      unit.emit(`const $vertex = ${vertices ? `${bind(({ vertices }) => vertices)}[${row}]` : row};`);
      const values = rowSource(unit, inputs, ({ batches }) => batches[at].messages.values, `batch ${at}`, columnReader);
      deliver(`batch ${at}`, '$vertex', values(scalar('$entry', 'number'), `batch ${at}`));
    }),
  );
  return form;
}

/** A function over edges or triplets. */
export interface EdgeMap extends Pick<Triplets, 'ids' | 'adjacency'> {
  fn: object;
  /** Absent for a function of edges alone. */
  vertices?: Column<unknown>;
  edges: Column<unknown>;
  /** The members of its argument. Those that it is known not to read may be left out. */
  members: string[];
  isPredicate?: boolean;
  /** Edges at a vertex that this marks with 0 are passed over. */
  present?: Uint8Array;
}

type MapInputs = Omit<EdgeMap, 'vertices'> & EdgeInputs & Outputs;

/** The results by edge, or undefined if the function cannot be compiled. Those of a predicate are booleans. */
export function compiledEdgeMap<F>(map: EdgeMap): Column<F> | undefined {
  const { fn, ids, vertices, edges, members, isPredicate, present } = map;
  const inputs: MapInputs = { ...map, vertices: vertices ?? constantColumn(0, 0), pass: {}, outputs: [] };
  const key = loopKey(['edges', members, isPredicate, !present].join(), [fn], [ids, vertices, edges]);
  const loop = compile(key, inputs, generateEdgeMap);
  if ('obstacle' in loop) return undefined;
  inputs.outputs = openOutputs(loop.plan, edges.length);
  runInStretches(loop.open(inputs), ids.length);
  return closeOutputs(loop.plan, inputs.outputs, edges);
}

function generateEdgeMap(unit: Unit, inputs: MapInputs): Results {
  const { members, isPredicate, present } = inputs;
  let results: Results;
  eachEdge(unit, inputs, copyingReader, (member, { src, dst, edge }) => {
    const verdict = (): Value => {
      const triplet = create(
        unit,
        'edge',
        { form: 'object' },
        members.map(key => [key, member(key, key)!]),
      );
      const result = apply(
        unit,
        'map',
        captured(inputs, ({ fn }) => fn),
        [triplet],
      );
      return isPredicate ? truthOf(unit, result) : result;
    };
    const isPresent = ({ code }: Scalar): string => `${unit.bind(presenceOf).code}[${code}] !== 0`;
    const result = present
      ? choose(unit, 'ends', `${isPresent(src)} && ${isPresent(dst)}`, verdict, () => literal(false))
      : verdict();
    results = writeResult(unit, result, edge);
  });
  return results!;
}

function presenceOf({ present }: MapInputs): unknown {
  return present;
}
