import { axis, type Axis } from '../charts/axis.js';
import { baseline, chartCard, PIXELS, RIGHT_MARGIN } from '../charts/chart.js';
import { byteCount, counted, duration, figure } from '../format.js';
import { svg, type Html } from '../html.js';
import type { Run } from '../run/run.js';
import { merged, SPAN_KINDS, type ExecutorTrack, type Span, type SpanKind } from '../run/timeline.js';
import { card, legend, nothing, toneAt, type Tone } from '../widgets.js';

const TONES: Record<SpanKind, Tone> = {
  task: 'blue',
  shuffle: 'teal',
  superstep: 'violet',
  checkpoint: 'green',
  recomputed: 'amber',
  failed: 'red',
};
const LEFT = 96;
const LANE = 17;
const LEAST_TRACK = 2 * LANE;
const GAP = 12;
const MOST_TRACKS = 24;
/** Of all lanes together, so that a large fleet's page stays quick. */
const MOST_BARS = 4000;

/** What each executor's threads did up to `now`. */
export function timelinePanel({ timeline }: Run, now: number): Html {
  const all = [...timeline.tracks.values()];
  const note = all.length > MOST_TRACKS ? `The last ${MOST_TRACKS} of ${figure(all.length)} executors.` : undefined;
  if (all.length === 0) return card({ title: 'Tasks by executor' }, nothing('No executor has joined yet.'));

  const x = axis([now], [LEFT, PIXELS.full - RIGHT_MARGIN], { format: duration }, false);
  let top = 4;
  const shown = all.slice(-MOST_TRACKS);
  const bars = MOST_BARS / shown.reduce((sum, { lanes }) => sum + lanes.length, 0);
  const tracks = shown.map(track => {
    const lanes = track.lanes.map(spans => (spans.length > bars ? merged(spans, now / bars) : spans));
    const running = [...timeline.running.values()].filter(({ executor }) => executor === track.id);
    const height = Math.max(LEAST_TRACK, LANE * track.lanes.length);
    const drawing = svg`<g transform="translate(0 ${top})">${trackOf({ ...track, lanes }, running, height, x, now)}</g>`;
    top += height + GAP;
    return drawing;
  });
  return card(
    { title: 'Tasks by executor', note },
    svg`<svg class="chart" viewBox="0 0 ${PIXELS.full} ${top + 18}" role="img" aria-label="A timeline of tasks">${tracks}${baseline(x, top - 4)}</svg>`,
    legend(SPAN_KINDS.map(kind => [kind, TONES[kind]])),
  );
}

function trackOf(
  { id, lanes, tasks, joinedAt, lostAt }: ExecutorTrack,
  running: Span[],
  height: number,
  x: Axis,
  now: number,
): Html {
  const pitch = height / lanes.length;
  const bar = ({ start, end, kind, text, count }: Span, lane: number, state = ''): Html => {
    const tip = `${text}${count > 1 ? `, and ${figure(count - 1)} more` : ''}: ${duration(end - start)}`;
    const width = Math.max(1, x.place(end) - x.place(start) - 0.6);
    return svg`<rect class="bar ${TONES[kind]} ${state}" x="${x.place(start)}" y="${lane * pitch + 1}" width="${width}" height="${pitch - 2}" rx="1.5"><title>${tip}</title></rect>`;
  };
  const end = x.place(lostAt ?? now);
  const loss =
    lostAt !== undefined &&
    svg`<g class="red"><path class="line" d="M${end} -2v${height + 4}"/>
      ${end < PIXELS.full - 40 && svg`<text class="tinted" x="${end + 6}" y="${height / 2 + 4}">lost</text>`}</g>`;
  return svg`<text class="name ${lostAt !== undefined && 'red tinted'}" x="0" y="13">${id}</text><text x="0" y="28">${counted(tasks, 'task')}</text>
    <rect class="track" x="${x.place(joinedAt)}" width="${Math.max(0, end - x.place(joinedAt))}" height="${height}" rx="3"/>
    ${lanes.map((spans, lane) => spans.map(span => bar(span, lane)))}
    ${running.slice(0, lanes.length).map((span, lane) => bar({ ...span, end: now }, lane, 'running'))}${loss}`;
}

export function memoryPanel({ timeline }: Run, now: number): Html {
  const tracks = [...timeline.tracks.values()].slice(-MOST_TRACKS);
  const series = tracks.map(({ id, memory, stored, resident, lostAt }, index) => {
    const { points } = memory;
    if (points.length > 0) points.push([lostAt ?? now, resident || points[points.length - 1][1]]);
    const name = lostAt === undefined ? `${id}, with ${byteCount(stored)} of blocks` : `${id}, lost`;
    return { mark: 'line', points, tone: toneAt(index), name } as const;
  });
  const heading = { title: 'Memory', note: "What each executor's process holds.", width: 'half' } as const;
  if (series.every(({ points }) => points.length === 0))
    return card(heading, nothing('No executor has been measured.'));
  const [x, y] = [{ format: duration, include: [0, now] }, { format: byteCount }];
  return chartCard({ ...heading, height: 170, left: 58, x, y, series });
}
