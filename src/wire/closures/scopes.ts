import type { Runtime, Session } from 'node:inspector';
import { createRequire } from 'node:module';

/** What the engine knows about a function and the language hides. */
export interface Internals {
  /** The variables that it can see, innermost scope first. The last scope is the global object. */
  scopes: Record<string, unknown>[];
  /** For a bound function: its target, `this` and leading arguments. */
  bound?: [target: unknown, self: unknown, leading: unknown[]];
}

interface Window {
  subject: unknown;
  seen: unknown[];
}

const require = createRequire(import.meta.url);
const GROUP = 'arcflow';
const CAPTURES_PER_RELEASE = 64;

/** An object that both the program and the inspector hold, through which values pass in either direction. */
const window: Window = { subject: undefined, seen: [] };
let inspector: { session: Session; windowId: string } | undefined;
let unreleased = 0;

/** An in-process session opens no port, and answers before `post` returns. */
export function ask<T>(session: Session, method: string, parameters: object): T {
  let answer: unknown;
  let failure: Error | null = null;
  session.post(method, parameters, (error, result) => {
    failure = error;
    answer = result;
  });
  if (failure) throw failure;
  return answer as T;
}

export function openSession(): Session {
  const { Session } = require('node:inspector') as typeof import('node:inspector');
  const session = new Session();
  session.connect();
  return session;
}

function connect(): { session: Session; windowId: string } {
  const session = openSession();
  // The inspector evaluates in the main context, while a test runner such as Jest gives Arcflow another.
  const mainGlobal = (require('node:vm') as typeof import('node:vm')).runInThisContext('globalThis') as object;
  const key = Symbol.for('arcflow.window');
  Reflect.set(mainGlobal, key, window);
  const expression = "globalThis[Symbol.for('arcflow.window')]";
  const { result } = ask<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', { expression });
  Reflect.deleteProperty(mainGlobal, key);
  return { session, windowId: result.objectId! };
}

/** The inspector holds on to all that it has shown, until told otherwise. Once after a run of captures is enough. */
function release(): void {
  unreleased = 0;
  ask(inspector!.session, 'Runtime.releaseObjectGroup', { objectGroup: GROUP });
}

type Slots = Runtime.GetPropertiesReturnType & { privateProperties?: Runtime.InternalPropertyDescriptor[] };

/** Has the inspector describe `subject`, and returns the values of the slots that `choose` picks. */
function readSlots(subject: object, choose: (slots: Slots) => (Runtime.RemoteObject | undefined)[]): unknown[] {
  const { session, windowId } = (inspector ??= connect());
  const call = (functionDeclaration: string, values: Runtime.CallArgument[]): Runtime.RemoteObject =>
    ask<Runtime.CallFunctionOnReturnType>(session, 'Runtime.callFunctionOn', {
      objectId: windowId,
      functionDeclaration,
      arguments: values,
      objectGroup: GROUP,
    }).result;

  window.subject = subject;
  try {
    const { objectId } = call('function () { return this.subject; }', []);
    const chosen = choose(ask<Slots>(session, 'Runtime.getProperties', { objectId, ownProperties: true }));
    call(
      'function (...values) { this.seen = values; }',
      chosen.map(slot => {
        const { objectId, value, unserializableValue } = slot ?? {};
        return { objectId, value, unserializableValue };
      }),
    );
    return window.seen;
  } finally {
    window.subject = undefined;
    window.seen = [];
    if (unreleased++ === 0) queueMicrotask(release);
    else if (unreleased === CAPTURES_PER_RELEASE) release();
  }
}

/** Reads a function's hidden slots through the inspector. Costs about 0.1 ms. */
export function internalsOf(fn: object): Internals {
  let isBound = false;
  const values = readSlots(fn, ({ internalProperties = [] }) => {
    const slots = new Map(internalProperties.map(slot => [slot.name, slot.value]));
    isBound = slots.has('[[TargetFunction]]');
    const wanted = isBound ? ['[[TargetFunction]]', '[[BoundThis]]', '[[BoundArgs]]'] : ['[[Scopes]]'];
    return wanted.map(name => slots.get(name));
  });
  if (isBound) return { scopes: [], bound: values as Internals['bound'] };
  const scopes = (values[0] ?? []) as ArrayLike<{ object: Record<string, unknown> }>;
  return { scopes: Array.from(scopes, scope => scope.object) };
}

/** The id of the script that a function was written in. Native and bound functions have none. */
export function scriptIdOf(fn: object): string | undefined {
  let location: { scriptId: string } | undefined;
  readSlots(fn, ({ internalProperties = [] }) => {
    location = internalProperties.find(slot => slot.name === '[[FunctionLocation]]')?.value?.value as typeof location;
    return [];
  });
  return location?.scriptId;
}

/** The values of an object's #private fields, at the same cost. */
export function privateValuesOf(instance: object): unknown[] {
  return readSlots(instance, ({ privateProperties = [] }) => privateProperties.flatMap(field => field.value ?? []));
}
