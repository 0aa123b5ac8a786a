import { branchesInService, islandsOf, NO_ISLAND } from '../../apps/powerflow/model/topology.js';
import type { BusVoltage, PowerFlow } from '../../apps/powerflow/results.js';
import type { GridCase } from '../../io/grid/grid-case.js';
import { chartCard, thinned, type Chart, type Point, type Series } from '../charts/chart.js';
import { counted, figure } from '../format.js';
import type { Html } from '../html.js';
import { card, meter, table, type Tone } from '../widgets.js';
import { islandsCard } from './islands.js';
import type { Report } from './report.js';

type LimitedBus = BusVoltage & { low: number; high: number };

/** A generator that holds its bus at a limit is not outside it. */
const SLACK = 1e-6;
const MOST_LISTED = 100;

export function powerFlowReport(grid: GridCase, flow: PowerFlow): Report {
  const { converged, collapsed, iterations, mismatch, lossMw, generators, branches } = flow;
  const buses = liveBuses(grid, flow);
  const outside = buses.filter(bus => excessOf(bus) > SLACK).length;
  const overloaded = branches.filter(({ loading }) => (loading ?? 0) > 100).length;
  const ending = `${counted(iterations, 'iteration')}, with a mismatch of ${mismatch.toExponential(1)} p.u.`;
  return {
    verdict: !converged ? ['not converged', 'red'] : collapsed ? ['collapsed', 'red'] : ['converged', 'green'],
    summary: converged ? `Converged in ${ending}` : `Stopped after ${ending} What follows is no solution.`,
    figures: [
      ['buses', figure(flow.buses.length)],
      ['branches', figure(branches.length)],
      ['generation', `${figure(generators.reduce((sum, { pg }) => sum + pg, 0))} MW`],
      ['losses', `${figure(lossMw)} MW`],
      ['buses outside limits', figure(outside), outside > 0 ? 'red' : undefined],
      ['overloaded branches', figure(overloaded), overloaded > 0 ? 'red' : undefined],
    ],
    cards: stateCards(grid, flow),
  };
}

/** The voltages, the loading and the islands of a solution. */
export function stateCards(grid: GridCase, flow: PowerFlow): Html[] {
  const buses = liveBuses(grid, flow);
  return [voltageProfile(buses), ...loadingCards(flow), islandsCard(busesByIsland(grid))];
}

function liveBuses({ buses: { id, vMin, vMax } }: GridCase, flow: PowerFlow): LimitedBus[] {
  const rows = new Map(Array.from(id, (bus, row) => [bus, row]));
  return flow.buses
    .filter(({ type }) => type !== 'dead')
    .map(bus => ({ ...bus, low: vMin[rows.get(bus.bus)!], high: vMax[rows.get(bus.bus)!] || Infinity }));
}

function excessOf({ vm, low, high }: LimitedBus): number {
  return Math.max(low - vm, vm - high);
}

function voltageProfile(buses: LimitedBus[]): Html {
  const dots = (name: string, tone: Tone, accepts: (bus: LimitedBus) => boolean): Series => {
    const tip = ({ bus, vm, va }: LimitedBus): string => `bus ${bus}: ${vm.toFixed(4)} p.u., ${va.toFixed(2)}°`;
    const points = buses.flatMap((bus, row): Point[] => (accepts(bus) ? [[row + 1, bus.vm, tip(bus)]] : []));
    return { mark: 'dots', name, tone, points };
  };
  const guide = (side: 'low' | 'high', text: string): NonNullable<Chart['guides']> => {
    const y = buses[0]?.[side];
    const isShared = y > 0.5 && y < 1.5 && buses.every(bus => bus[side] === y);
    return isShared ? [{ y, text, tone: 'grey' }] : [];
  };
  const [lowest, highest] = [-1, 1].map(sign => buses.reduce((a, b) => (sign * b.vm > sign * a.vm ? b : a), buses[0]));
  const voltageOf = ({ vm, bus }: LimitedBus): string => `${vm.toFixed(4)} p.u. at bus ${bus}`;
  return chartCard({
    title: 'Voltage profile',
    note: lowest && `From ${voltageOf(lowest)} to ${voltageOf(highest)}.`,
    height: 300,
    x: { label: 'buses, in the order of the case', whole: true, include: [0, buses.length + 1] },
    y: { label: 'p.u.', include: [0.99, 1.01], format: value => value.toFixed(3).replace(/0$/, '') },
    guides: [...guide('low', 'lower limit'), ...guide('high', 'upper limit')],
    series: [
      dots('load bus', 'blue', bus => excessOf(bus) <= SLACK && bus.type === 'pq'),
      dots('held by a generator', 'teal', bus => excessOf(bus) <= SLACK && bus.type !== 'pq'),
      dots('outside its limits', 'red', bus => excessOf(bus) > SLACK),
    ],
  });
}

/** By share of the rating, or in a case without ratings by apparent power. */
function loadingCards({ branches }: PowerFlow): Html[] {
  const isRated = branches.some(({ loading }) => loading !== null);
  const ranked = branches
    .filter(({ loading }) => !isRated || loading !== null)
    .map(branch => {
      const mva = Math.max(Math.hypot(branch.pf, branch.qf), Math.hypot(branch.pt, branch.qt));
      return { ...branch, mva, load: branch.loading ?? mva };
    })
    .sort((a, b) => b.load - a.load);
  if (ranked.length === 0) return [];

  const points = thinned(ranked.map(({ load }, rank): Point => [rank + 1, load]));
  const curve = chartCard({
    title: 'Loading',
    note: isRated ? `${counted(ranked.length, 'rated branch', 'rated branches')}.` : 'No branch has a rating.',
    width: 'half',
    height: 350,
    x: { label: 'branches, most loaded first', whole: true, include: [1] },
    y: { label: isRated ? '% of the rating' : 'MVA' },
    guides: isRated && ranked[0].load > 40 ? [{ y: 100, text: 'rating', tone: 'red' }] : [],
    series: [{ mark: ranked.length > 40 ? 'area' : 'bars', tone: 'blue', points }],
  });
  const full = isRated ? Math.max(100, ranked[0].load) : ranked[0].load;
  const list = table(
    ranked,
    [
      ['branch', ({ from, to }) => `${from}-${to}`],
      ['row', ({ index }) => index, 'right'],
      ['MVA', ({ mva }) => mva.toFixed(1), 'right'],
      ['loading', ({ loading }) => (loading === null ? '–' : `${loading.toFixed(1)}%`), 'right'],
      ['', ({ load, loading }) => meter(load / full, (loading ?? 0) > 100 ? 'red' : 'blue')],
    ],
    MOST_LISTED,
  );
  return [curve, card({ title: 'The most loaded branches', width: 'half' }, list)];
}

function busesByIsland(grid: GridCase): number[][] {
  const { islandOf, sizes } = islandsOf(grid, branchesInService(grid));
  const islands = sizes.map((): number[] => []);
  islandOf.forEach((island, row) => island === NO_ISLAND || islands[island].push(grid.buses.id[row]));
  return islands.sort((a, b) => b.length - a.length);
}
