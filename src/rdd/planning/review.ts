// A look at an operator's functions when it is declared, for what would surprise their author in a task.
import type { EnvironmentCheck } from '../../scheduler/protocol.js';
import { warnOnce } from '../../warnings.js';
import { digestOfVariable, variablesRead } from '../../wire/closures/environment.js';
import { handlesPromises } from '../../wire/closures/promise-use.js';
import { trapsIn } from '../../wire/closures/traps.js';
import { childrenOf, memberOf } from '../../wire/entry-graph.js';
import type { Code, Entry } from '../../wire/entry.js';

/** What tasks must know about the functions. */
export interface Review {
  handlesPromises?: boolean;
  environment?: EnvironmentCheck[];
}

/**
 * Warns of what can be told on the driver, and gives what is left to the executors.
 * @param entries the table of the node's encoded code and arguments
 */
export function review(operator: string, site: string, entries: readonly Entry[]): Review {
  const codes: Code[] = [];
  for (const entry of entries) if (entry[0] === 'function') codes.push(entry[2]);
  if (codes.length === 0) return {};
  const direct = directFunctions(entries);
  const placed = (text: string): string => `${operator}(): ${text} (declared at ${site})`;
  for (const text of trapsIn(operator, entries, [...direct.keys()])) warnOnce(placed(text));
  const environment = [...new Set(codes.flatMap(variablesRead))].map(name => ({
    name,
    digest: digestOfVariable(name),
    warning: placed(
      `its function reads process.env.${name}, which is not the same on an executor as on the driver; ` +
        'copy it to a const outside the function',
    ),
  }));
  return { environment, handlesPromises: [...direct.values()].some(({ expression }) => handlesPromises(expression)) };
}

/** The functions that are the operator's argument, or members of it, by entry. */
function directFunctions(entries: readonly Entry[]): Map<number, Code> {
  const direct = new Map<number, Code>();
  const args = memberOf(entries[0], 'args');
  if (args === undefined) return direct;
  for (const index of entries[args][0] === 'object' ? childrenOf(entries[args]) : [args]) {
    const entry = entries[index];
    if (entry[0] === 'function') direct.set(index, entry[2]);
  }
  return direct;
}
