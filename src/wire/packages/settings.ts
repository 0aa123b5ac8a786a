// Many packages keep their settings on a function, as in `Decimal.precision` and `Big.DP`. Those go along with its
// name, so that a task computes as the driver would.
import { isExactPrimitive, type Settings } from '../entry.js';
import { isExecutor } from './loading.js';

export function settingsOf(value: unknown): Settings {
  if (typeof value !== 'function' || isExecutor()) return [];
  return Object.keys(value).flatMap((name): Settings => {
    const { value: setting, writable } = Object.getOwnPropertyDescriptor(value, name)!;
    return writable && isExactPrimitive(setting) ? [[name, setting]] : [];
  });
}

export function withSettings(value: unknown, settings: Settings | undefined): unknown {
  if (settings && isExecutor()) for (const [name, setting] of settings) Reflect.set(value as object, name, setting);
  return value;
}
