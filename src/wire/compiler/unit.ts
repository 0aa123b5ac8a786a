import {
  joinLayouts,
  scalar,
  Unsupported,
  type Fetch,
  type Kind,
  type Layout,
  type Region,
  type Scalar,
  type Value,
} from './values.js';

/** V8 stops optimising a function somewhere beyond this. */
const MOST_LINES = 3000;

/**
 * What earlier passes over the same functions have found out. A pass begins by assuming the best: no object escapes,
 * and every variable keeps its first type. Each discovery only ever widens an assumption, so the passes come to an end.
 */
export class Findings {
  /** Objects and inner functions that must really exist, since they reach code that the compiler cannot follow. */
  readonly escaped = new Set<string>();
  /** Variables and fields that are assigned under a condition or in a loop. */
  readonly mutable = new Set<string>();
  /** Stored fields that something looks at. */
  readonly read = new Set<string>();
  /** Calls that could not be inlined, and loops that could not be unrolled. */
  readonly opaque = new Set<string>();
  readonly layouts = new Map<string, Layout>();
}

/** One pass: the lines of a generated function, and what it takes from the inputs of a run. */
export class Unit {
  region: Region = {};
  /** Where invariant arithmetic goes, if the loop being generated has an inner one. */
  hoisted: string[] | undefined;
  /** How many inner functions that really exist enclose the code being generated. */
  closureDepth = 0;
  /** How many such functions have been generated. */
  closures = 0;
  /** Whether this pass has found an assumption to be wrong. Its code is then of no use. */
  isStale = false;
  /** The stored fields of the row at hand, by origin. */
  readonly origins = new Map<string, Value>();
  readonly bindings: { name: string; fetch: Fetch; kind: Kind }[] = [];
  lines: string[] = [];
  private names = 0;

  /** @param guards all must hold of a later run's inputs for the code to serve it. They are checked in order. */
  constructor(
    readonly findings: Findings,
    readonly guards: Fetch<boolean>[],
  ) {}

  /** No user's name appears in generated code, other than standard globals and property keys. */
  name(): string {
    return `$${this.names++}`;
  }

  emit(line: string): void {
    if (this.names > MOST_LINES) throw new Unsupported('is too long to compile');
    this.lines.push(line);
  }

  /** Evaluates `code` here and now. */
  temporary(code: string, kind: Kind): Scalar {
    const name = this.name();
    this.emit(`const ${name} = ${code};`);
    return scalar(name, kind);
  }

  /** Evaluates `code`, which has no effect and cannot throw, ahead of the inner loop if there is one. */
  invariant(code: string, kind: Kind): Scalar {
    if (!this.hoisted) return this.temporary(code, kind);
    const name = this.name();
    this.hoisted.push(`const ${name} = ${code};`);
    return { ...scalar(name, kind), isInvariant: true };
  }

  /** Generates `head { ... }` as a region of its own. */
  block<T>(head: string, body: () => T): T {
    const { region } = this;
    this.emit(`${head} {`);
    this.region = {};
    try {
      return body();
    } finally {
      this.region = region;
      this.lines.push('}');
    }
  }

  /** Generates an inner loop, with whatever is invariant in it ahead of it. */
  innerLoop(head: string, body: () => void): void {
    const start = this.lines.length;
    const hoisted = (this.hoisted = []);
    this.block(head, body);
    this.hoisted = undefined;
    this.lines.splice(start, 0, ...hoisted);
  }

  /** A constant of the generated function, taken from the inputs of each run. */
  bind(fetch: Fetch, kind: Kind = 'unknown'): Scalar {
    const known = this.bindings.find(binding => binding.fetch === fetch);
    const name = known?.name ?? this.name();
    if (!known) this.bindings.push({ name, fetch, kind });
    return { ...scalar(name, kind), isInvariant: true };
  }

  guard(holds: Fetch<boolean>): void {
    this.guards.push(holds);
  }

  find(finding: 'escaped' | 'mutable' | 'read' | 'opaque', site: string): void {
    this.isStale ||= !this.findings[finding].has(site);
    this.findings[finding].add(site);
  }

  /** Makes the layout at a site hold `layout` too, and returns it. */
  widen(site: string, layout: Layout): Layout {
    const old = this.findings.layouts.get(site);
    const joined = old ? joinLayouts(old, layout) : layout;
    this.isStale ||= joined !== old;
    this.findings.layouts.set(site, joined);
    return joined;
  }
}
