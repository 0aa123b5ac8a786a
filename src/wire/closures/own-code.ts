// Arcflow's own functions and classes travel by name, since every executor has them. No module has to ask for that:
// the build appends a call of `declareOwnCode` to each (see scripts/own-code.js).

type Members = Record<string, unknown>;

/** By module, named relative to the package's code so that it may be installed anywhere. */
const modules = new Map<string, () => Members>();
const unindexed: string[] = [];

/** @param members gives the module's top-level values. It is not called until something is shipped. */
export function declareOwnCode(module: string, members: () => Members): void {
  modules.set(module, members);
  unindexed.push(module);
}

export function isOwnModule(module: string): boolean {
  return module.startsWith('./');
}

/** Undefined until the module has been loaded on this thread. */
export function ownMembers(module: string): Members | undefined {
  return modules.get(module)?.();
}

/** Visits the code of the modules that have been loaded since the last call. Constants travel as any data does. */
export function indexOwnCode(visit: (code: unknown, module: string, name: string) => void): void {
  if (unindexed.length === 0) return;
  for (const module of unindexed.splice(0)) {
    for (const [name, value] of Object.entries(ownMembers(module)!)) if (isCode(value)) visit(value, module, name);
  }
}

/** A function, a class, or a record with methods, as a partition program is. */
function isCode(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value === 'function';
  return Object.getPrototypeOf(value) === Object.prototype && Object.values(value).some(isFunction);
}

function isFunction(value: unknown): boolean {
  return typeof value === 'function';
}
