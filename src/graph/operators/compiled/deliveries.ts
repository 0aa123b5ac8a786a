// The code that stands for `sendToDst(message)`: the merge, written into the loop.
import { apply, captured } from '../../../wire/compiler/compile.js';
import { gather, mayChange, noteAlias, settle, spread, toScalar } from '../../../wire/compiler/slots.js';
import type { Unit } from '../../../wire/compiler/unit.js';
import { layoutOf, leavesOf, scalar, type Value } from '../../../wire/compiler/values.js';
import { MessageBuffer } from '../messages/message-buffer.js';
import { withOrigins } from './column-writes.js';
import { identitiesOf } from './identities.js';
import { MessageColumns, type MessageForm } from './message-columns.js';

const SITE = 'messages';

/** What a loop that delivers messages takes. The `inbox` is set once the loop is known. */
export interface Deliveries {
  merge: object;
  inbox?: MessageColumns | MessageBuffer<unknown>;
}

export function openInbox(form: MessageForm | undefined, vertices: number): MessageColumns | MessageBuffer<unknown> {
  return form ? MessageColumns.open(form, vertices) : MessageBuffer.open(vertices);
}

export interface Deliverer {
  /** Undefined if some field of a message is an object. Messages are then allocated, and kept whole. */
  form: MessageForm | undefined;
  /** Generates one delivery. */
  deliver(site: string, vertex: string, message: Value): void;
}

/** @param isDense says that the loop visits all edges, so that a pass over all vertices after it costs little */
export function deliverer(unit: Unit, inputs: Deliveries, isDense: boolean): Deliverer {
  const merge = captured(inputs, ({ merge }) => merge);
  const layout = unit.findings.layouts.get(SITE);
  const isPrimitive = layout && leavesOf(layout).every(({ kind }) => kind !== 'unknown');
  const identities = isPrimitive ? identitiesOf(unit, merge, layout) : undefined;
  const form = isPrimitive ? { layout, identities, lists: !identities || !isDense } : undefined;
  const bound = new Map<string, string>();
  const member = (name: string, at?: number): string => {
    const fetch = ({ inbox }: Deliveries): unknown =>
      at === undefined ? Reflect.get(inbox!, name) : Reflect.get(inbox!, name)[at];
    if (!bound.has(name + at)) bound.set(name + at, unit.bind(fetch).code);
    return bound.get(name + at)!;
  };
  const admit = (given: Value): Value => {
    const value = settle(unit, given);
    unit.widen(
      SITE,
      withOrigins(layoutOf(value), () => false),
    );
    return value;
  };

  const intoColumns = (site: string, vertex: string, message: Value, { layout, lists }: MessageForm): void => {
    const field = (at: number): string => `${member('fields', at)}[${vertex}]`;
    const store = (value: Value): void => {
      const fields = spread(unit, value, layout).map(part => unit.temporary(part!.code, part!.kind));
      fields.forEach(({ code }, at) => unit.emit(`${field(at)} = ${code};`));
    };
    const numbered = leavesOf(layout).findIndex(({ kind }) => kind === 'number');
    const held = numbered < 0 ? undefined : unit.temporary(field(numbered), 'number');
    const mergeIn = (): void => {
      let at = 0;
      const old = gather(unit, `${site}:held`, layout, ({ kind }) =>
        at++ === numbered ? held! : scalar(field(at - 1), kind),
      );
      const merged = admit(apply(unit, `${site}:merge`, merge, [old, message]));
      if (!unit.isStale) store(merged);
    };
    const [present, count] = [`${member('present')}[${vertex}]`, `${member('count')}[0]`];
    if (identities) {
      if (lists) unit.emit(`${member('recipients')}[${count}] = ${vertex}; ${count} += 1 - ${present};`);
      unit.emit(`${present} = 1;`);
      return mergeIn();
    }
    unit.block(`if (${held ? `${held.code} !== ${held.code} && ` : ''}${present} === 0)`, () => {
      unit.emit(`${present} = 1; ${member('recipients')}[${count}++] = ${vertex};`);
      store(message);
    });
    unit.block('else', mergeIn);
  };

  /** As the general path does it, with the merging of a number into a number inlined. */
  const intoBuffer = (site: string, vertex: string, given: Value): void => {
    const message = toScalar(unit, given);
    const buffer = unit.bind(inboxOf).code;
    const held = unit.temporary(`${member('numbers')}[${vertex}]`, 'number');
    unit.emit(
      `if (${held.code} !== ${held.code}) ${buffer}.deliver(${vertex}, ${message.code}, ${toScalar(unit, merge).code});`,
    );
    unit.block('else', () => {
      const merged = toScalar(unit, apply(unit, `${site}:merge number`, merge, [held, message]));
      unit.emit(`${buffer}.replace(${vertex}, ${merged.code});`);
    });
  };

  const deliver = (site: string, vertex: string, given: Value): void => {
    const message = admit(given);
    // The general path keeps the message itself, and so sees what is done to it later.
    if (mayChange(message) && message.is === 'virtual' && message.region !== unit.region)
      unit.widen(SITE, { kind: 'unknown' });
    noteAlias(message, SITE);
    // The rest of a pass that has widened the messages would only assume things that no longer hold.
    if (unit.findings.layouts.get(SITE) !== layout) return;
    if (form) intoColumns(site, vertex, message, form);
    else intoBuffer(site, vertex, message);
  };
  return { form, deliver };
}

function inboxOf({ inbox }: Deliveries): unknown {
  return inbox;
}
