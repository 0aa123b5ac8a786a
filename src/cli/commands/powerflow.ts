import { Option, type Command } from 'commander';
import { powerFlow } from '../../apps/powerflow/power-flow.js';
import type { PowerFlow } from '../../apps/powerflow/results.js';
import { writeTable } from '../../io/write-table.js';
import { counted } from '../../ui/format.js';
import { aligned, describeDivergence, readJobCase, withSolutionFlags, type SolutionFlags } from '../case-input.js';
import { jobCommand, runJob } from '../job.js';

interface Flags extends SolutionFlags {
  dc?: boolean;
  solver: 'lu' | 'svd';
  recover: boolean;
  outBranches?: string;
  outGenerators?: string;
}

const MOST_BUSES_SHOWN = 40;

export function define(program: Command): void {
  const summary = 'solve the voltages and flows of a power grid (MATPOWER, PSS/E or CSV)';
  const example = 'arcflow powerflow samples/grid.m --q-limits --out voltages.csv';
  withSolutionFlags(jobCommand(program, 'powerflow <CASE>', summary, example))
    .option('--dc', 'solve the DC approximation')
    .addOption(
      new Option('--solver <NAME>', 'sparse LU, or a dense SVD on the fleet').choices(['lu', 'svd']).default('lu'),
    )
    .option('--no-recover', "try no other start when Newton's method diverges")
    .option('--out-branches <FILE>', 'write the branch flows as a table')
    .option('--out-generators <FILE>', "write the generators' outputs as a table")
    .action((path: string, flags: Flags) =>
      runJob(flags, async job => {
        const grid = await readJobCase(job, path, flags);
        const flow = await powerFlow(grid, { ...flags, context: job.ctx });
        flow.warnings.forEach(job.warn);
        if (!flow.converged) job.note(`arcflow: the power flow ${describeDivergence(flow)}`);
        if (flags.outBranches !== undefined) {
          const columns = ['index', 'from', 'to', 'pf', 'qf', 'pt', 'qt', 'loading'];
          await writeTable(flags.outBranches, columns, flow.branches);
        }
        if (flags.outGenerators !== undefined) {
          await writeTable(flags.outGenerators, ['index', 'bus', 'status', 'pg', 'qg'], flow.generators);
        }
        return {
          json: { ...flow, warnings: [...grid.warnings, ...flow.warnings] },
          text: describe(flow),
          write: out => writeTable(out, ['bus', 'vm', 'va', 'type'], flow.buses),
          report: async () => (await import('../../ui/reports/power-flow.js')).powerFlowReport(grid, flow),
          caveat: !flow.converged ? 'not converged' : flow.collapsed ? 'collapsed' : undefined,
          unfinished: !flow.converged,
          partitions: flags.solver === 'lu' ? 1 : (flags.partitions ?? job.ctx.parallelism),
        };
      }),
    );
}

function describe(flow: PowerFlow): string {
  const { converged, collapsed, iterations, mismatch, lossMw, buses, branches, generators } = flow;
  const live = buses.filter(({ type }) => type !== 'dead').sort((a, b) => a.vm - b.vm);
  const [lowest, highest] = [live[0], live[live.length - 1]];
  const rated = branches.filter(({ loading }) => loading !== null).sort((a, b) => b.loading! - a.loading!);
  const overloaded = rated.filter(({ loading }) => loading! > 100).length;
  const generation = (part: 'pg' | 'qg'): string =>
    generators.reduce((sum, output) => sum + output[part], 0).toFixed(2);
  const steps = `${counted(iterations, 'iteration')}, with a mismatch of ${mismatch.toExponential(1)} p.u.`;
  const lines = [
    converged ? `Converged in ${steps}` : `NOT CONVERGED after ${steps} What follows is no solution.`,
    ...(converged && collapsed ? ['This solution is collapsed: it solves the equations, but no grid runs there.'] : []),
    `generation  ${generation('pg')} MW, ${generation('qg')} MVAr`,
    `losses      ${lossMw.toFixed(4)} MW`,
    `voltages    ${lowest.vm.toFixed(4)} p.u. at bus ${lowest.bus} to ${highest.vm.toFixed(4)} p.u. at bus ${highest.bus}`,
  ];
  if (rated.length > 0) {
    const [{ loading, from, to }] = rated;
    lines.push(
      `loading     up to ${loading!.toFixed(1)} % on ${from}-${to}; ${counted(overloaded, 'branch', 'branches')} overloaded`,
    );
  }
  const table =
    buses.length > MOST_BUSES_SHOWN
      ? `Pass --out or --json for all ${counted(buses.length, 'bus', 'buses')}.`
      : aligned([
          ['bus', 'vm', 'va', 'type'],
          ...buses.map(({ bus, vm, va, type }) => [bus, vm.toFixed(5), va.toFixed(4), type]),
        ]);
  return [...lines, '', table].join('\n');
}
