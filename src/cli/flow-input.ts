// What `maxflow` and `sensors` share: the flags that choose terminals and the method, and the way they print edges.
import { Option, type Command } from 'commander';
import { MAX_FLOW_ALGORITHMS, type MaxFlowAlgorithm } from '../apps/maxflow/max-flow.js';
import type { VertexId } from '../graph/storage/ids.js';
import { repeated } from './flags.js';
import { parseIds, withGraphFlags, type GraphFlags } from './graph-input.js';

export interface FlowFlags extends GraphFlags {
  source?: string[];
  sink?: string[];
  throughZones?: boolean;
  algorithm: MaxFlowAlgorithm;
}

const ROWS_SHOWN = 20;

export function withFlowFlags(command: Command): Command {
  return withGraphFlags(command)
    .option('--source <IDS>', 'the sources: ids separated by commas, or @FILE', repeated)
    .option('--sink <IDS>', 'the sinks', repeated)
    .option('--through-zones', 'let flow pass through the zones of a TNTP network')
    .addOption(new Option('--algorithm <NAME>', 'the method').choices(MAX_FLOW_ALGORITHMS).default('auto'));
}

export function idsOf(flags: FlowFlags, flag: 'source' | 'sink'): VertexId[] | undefined {
  return flags[flag]?.flatMap(text => parseIds(text, `--${flag}`));
}

/** One region is fastest wherever it fits, so there are more only if there are more executors to hold them. */
export function defaultPartitions({ executors, waitFor }: FlowFlags): number {
  return Math.max(1, executors ?? 1, waitFor ?? 1);
}

/** The first rows in aligned columns. */
export function preview(header: string[], rows: unknown[][]): string[] {
  const shown = [header, ...rows.slice(0, ROWS_SHOWN)].map(row => row.map(String));
  const widths = header.map((_, column) => Math.max(...shown.map(row => row[column].length)));
  const lines = shown.map(row => `  ${row.map((cell, column) => cell.padEnd(widths[column])).join('  ')}`.trimEnd());
  if (rows.length > ROWS_SHOWN) lines.push(`  and ${rows.length - ROWS_SHOWN} more; --json or --out gives all`);
  return rows.length > 0 ? lines : [];
}
