// The panels of a run, which the dashboard and every report show.
import type { AxisOptions } from '../charts/axis.js';
import { chartCard, type Point } from '../charts/chart.js';
import { brief, byteCount, counted, duration, figure, shortened } from '../format.js';
import { html, type Html } from '../html.js';
import type { Incident } from '../run/incidents.js';
import type { Action, Stage } from '../run/jobs.js';
import type { Peaks } from '../run/peaks.js';
import type { Run } from '../run/run.js';
import { badge, card, meter, nothing, table, tiles, type Tone } from '../widgets.js';
import { lineagePanel } from './lineage.js';
import { memoryPanel, timelinePanel } from './timeline.js';

const MOST_STAGES = 3;
const MOST_LINEAR_RATIO = 100;

/** Always as many, and in the same order. One that has nothing to say is empty. */
export function panelsOf(run: Run, now: number): Html[] {
  return [
    totals(run, now),
    timelinePanel(run, now),
    failuresPanel(run),
    superstepPanels(run),
    jobsPanel(run, now),
    memoryPanel(run, now),
    lineagePanel(run),
  ];
}

function totals({ jobs, tasks, supersteps, bytesSent, timeline, incidents }: Run, now: number): Html {
  const tracks = [...timeline.tracks.values()];
  const alive = tracks.filter(({ lostAt }) => lostAt === undefined).length;
  return tiles([
    ['time', duration(now)],
    ['executors', alive < tracks.length ? `${alive} of ${tracks.length}` : figure(alive)],
    ['jobs', figure(jobs.jobs)],
    ['tasks', figure(tasks)],
    ['supersteps', figure(supersteps)],
    ['exchanged', byteCount(bytesSent)],
    ['failures', figure(incidents.count), incidents.count > 0 ? 'red' : undefined],
    ['recomputed', figure(incidents.recomputed), incidents.recomputed > 0 ? 'amber' : undefined],
  ]);
}

function jobsPanel({ jobs }: Run, now: number): Html {
  const heading = { title: 'Jobs', width: 'half' } as const;
  if (jobs.jobs === 0) return card(heading, nothing('No job has run yet.'));
  const running = [...jobs.running.values()];
  const underWay = (action: Action): number =>
    running.reduce((ms, run) => ms + (run.action === action ? now - run.startedAt : 0), 0);
  const state = (action: Action): Html => {
    const { failed, cancelled } = action;
    if (running.some(run => run.action === action)) return meter(jobs.progress);
    return failed > 0 ? badge('failed', 'red') : cancelled > 0 ? badge('cancelled', 'grey') : badge('done', 'green');
  };
  // Stages are announced from the action backwards, so the last ones are those that can run.
  const stages = [...jobs.stages.values()].slice(-MOST_STAGES).reverse();
  return card(
    heading,
    html`<div class="jobs">
      ${table([...jobs.actions.values()].reverse(), [
        ['action', ({ operator, site }) => html`<b>${operator}</b> <code>${site}</code>`],
        ['runs', ({ runs }) => figure(runs), 'right'],
        ['time', action => duration(action.ms + underWay(action)), 'right'],
        ['state', state],
      ])}
    </div>`,
    stages.length > 0 && html`<p class="rest">Under way: ${stages.map(stageText).join('; ')}</p>`,
  );
}

function stageText({ operator, done, partitions, supersteps, note }: Stage): string {
  const progress =
    supersteps > 0 ? `superstep ${figure(supersteps)}` : `${Math.min(done, partitions)} of ${partitions}`;
  return `${operator} (${progress}${note ? `, ${note}` : ''})`;
}

/** The first three measures that have anything to show. */
function superstepPanels({ supersteps, bySuperstep: { active, bytes, memory, ms } }: Run): Html {
  const measures: [title: string, peaks: Peaks, tone: Tone, format: (value: number) => string][] = [
    ['Active vertices', active, 'violet', brief],
    ['Bytes sent', bytes, 'teal', byteCount],
    ['Memory of all executors', memory, 'blue', byteCount],
    ['Time taken', ms, 'grey', duration],
  ];
  const shown = measures.filter(([, { points }]) => points.some(([, value]) => value > 0)).slice(0, 3);
  const width = (['full', 'half', 'third'] as const)[shown.length - 1];
  const cards = shown.map(([title, peaks, tone, format]) => {
    const { span } = peaks;
    const label = span > 1 ? `superstep (the peak of every ${span})` : 'superstep';
    const x = { label, include: [1, supersteps], whole: true };
    const { points, y } = scaled(peaks.points, { format, whole: peaks !== ms });
    const mark = peaks === memory && points.length > 1 ? 'area' : 'bars';
    return chartCard({ title, width, height: 160, left: 56, x, y, series: [{ mark, points, tone, span }] });
  });
  return html`${cards}`;
}

/** Counts go on a logarithmic axis if one peak, such as the building of a graph, would flatten all the rest. */
function scaled(
  points: Point[],
  y: Required<Pick<AxisOptions, 'format' | 'whole'>>,
): { points: Point[]; y: AxisOptions } {
  const values = points
    .map(([, value]) => value)
    .filter(value => value > 0)
    .sort((a, b) => a - b);
  if (!y.whole || values[values.length - 1] < MOST_LINEAR_RATIO * values[values.length >> 1]) return { points, y };
  return {
    points: points.filter(([, value]) => value > 0).map(([x, value]) => [x, Math.log10(value)]),
    y: {
      whole: true,
      format: power => y.format(10 ** power),
      include: [Math.max(0, Math.ceil(Math.log10(values[0])) - 1)],
    },
  };
}

function failuresPanel({ incidents: { latest, count } }: Run): Html {
  if (count === 0) return html``;
  return card(
    { title: 'Failures', note: count > latest.length ? `The last ${latest.length} of ${figure(count)}.` : undefined },
    table(latest.toReversed(), [
      ['at', ({ time }) => duration(time), 'right'],
      ['what happened', ({ what, reason }) => html`<b>${what}</b><br /><small>${shortened(reason, 300)}</small>`],
      ['what was redone', repairs],
    ]),
  );
}

function repairs({ recomputed, interrupted, replayed }: Incident): Html[] | string {
  const badges = [
    ...Array.from(recomputed, ([operator, count]) => badge(`${operator}: ${counted(count, 'partition')}`, 'amber')),
    ...(replayed > 0 ? [badge(`${counted(replayed, 'superstep')} rolled back`, 'violet')] : []),
    ...(interrupted > 0 ? [badge(`${counted(interrupted, 'task')} cut short`, 'red')] : []),
  ];
  return badges.length > 0 ? badges : 'nothing';
}
