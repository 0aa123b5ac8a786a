// Which path a function takes, for `explain()`. It is found by compiling the function for values of unknown types.
import type { FunctionPath } from '../../../rdd/planning/explain.js';
import { apply, captured, compile } from '../../../wire/compiler/compile.js';
import { definitionOf } from '../../../wire/compiler/scope.js';
import { scalar } from '../../../wire/compiler/values.js';
import { loopKey } from './column-reads.js';
import { obstacleToSending } from './edge-loops.js';

const MOST_PARAMETERS = 4;

export function pathOf(role: string, fn: object): FunctionPath {
  const found = compile(loopKey('explain', [fn], []), { fn }, (unit, inputs) => {
    const callee = captured(inputs, ({ fn }) => fn);
    apply(
      unit,
      role,
      callee,
      Array.from({ length: MOST_PARAMETERS }, () => scalar('undefined', 'unknown')),
    );
    return definitionOf(unit, callee) !== undefined;
  });
  if ('obstacle' in found) return { role, fn, path: 'general', reason: `it ${found.obstacle}` };
  return {
    role,
    fn,
    path: 'compiled',
    reason: found.plan ? undefined : 'the loop calls it, since its text is not at hand',
  };
}

export function explainFunction({ fn }: { fn: object }): FunctionPath[] {
  return [pathOf('function', fn)];
}

/** The two are written into one loop, so what holds for one holds for both. */
export function explainMessaging({ send, merge }: { send: object; merge: object }): FunctionPath[] {
  const merging = pathOf('merge', merge);
  const obstacle = merging.path === 'general' ? undefined : obstacleToSending(send, merge);
  const general = (role: string, fn: object, reason: string): FunctionPath => ({ role, fn, path: 'general', reason });
  if (obstacle) return [general('send', send, `it ${obstacle}`), general('merge', merge, 'it shares a loop with send')];
  if (merging.path === 'general') return [general('send', send, 'it shares a loop with merge'), merging];
  return [{ role: 'send', fn: send, path: 'compiled' }, merging];
}
