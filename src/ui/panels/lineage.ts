// The folded DAG, drawn like a version history: a row for each operator, and rails down to those that read it.
import { counted, duration, figure } from '../format.js';
import { html, svg, type Html } from '../html.js';
import type { Fold } from '../run/lineage.js';
import type { Run } from '../run/run.js';
import { badge, card, meter, nothing, type Tone } from '../widgets.js';

/** The height of a row, which the style sheet must agree with. */
const ROW = 28;
const RAIL = 15;
const MARGIN = 30;
/** A library call may use one operator a few times over, and that is no loop. */
const LEAST_ROUNDS = 6;

export function lineagePanel({ lineage: { folds, nodes, isFolded } }: Run): Html {
  if (folds.length === 0) return card({ title: 'Lineage' }, nothing('No job has run yet.'));
  const note = isFolded
    ? `${counted(nodes, 'node')}, folded by place in the code. Data flows down, and a dashed arrow closes a loop.`
    : `${counted(nodes, 'node')}. Data flows down.`;
  const slowest = Math.max(...folds.map(({ ms }) => ms));
  const rows = folds.map(
    fold =>
      html`<li class="${fold.running > 0 && 'running'}">
        <span
          ><b>${fold.operator}</b>${fold.nodes > 1 && html` <em>×${figure(fold.nodes)}</em>`}
          <code>${fold.site}</code></span
        >
        <span>${badgesOf(fold)}</span>
        <span class="right">${fold.tasks > 0 ? counted(fold.tasks, 'task') : 'pipelined'}</span>
        <span class="right">${fold.tasks > 0 && duration(fold.ms)}</span>
        <span>${fold.tasks > 0 && meter(fold.ms / slowest, toneOf(fold))}</span>
      </li>`,
  );
  return card(
    { title: 'Lineage', note },
    html`<div class="scroll tall">
      <div class="lineage">
        ${railsOf(folds)}
        <ol>
          ${rows}
        </ol>
      </div>
    </div>`,
  );
}

function badgesOf({ kinds, cached, checkpoints, recomputed }: Fold): (Html | false)[] {
  return [
    kinds.has('shuffle') && badge('shuffle', 'teal'),
    kinds.has('program') && badge('program', 'violet'),
    kinds.has('result') && badge('action', 'grey'),
    cached && badge('cached', 'blue'),
    checkpoints > 0 && badge(`checkpointed${checkpoints > 1 ? ` ×${figure(checkpoints)}` : ''}`, 'green'),
    recomputed > 0 && badge(`${figure(recomputed)} recomputed`, 'amber'),
  ];
}

function toneOf({ kinds, cached, checkpoints }: Fold): Tone {
  if (checkpoints > 0) return 'green';
  if (kinds.has('program')) return 'violet';
  return kinds.has('shuffle') ? 'teal' : cached ? 'blue' : 'grey';
}

function railsOf(folds: Fold[]): Html {
  const rails = assignRails(folds);
  const x = ({ row }: Fold): number => MARGIN + RAIL * rails[row];
  const y = ({ row }: Fold): number => ROW * (row + 0.5);
  const links = folds.flatMap(fold =>
    [...fold.parents.keys()]
      .filter(({ row }) => row < fold.row)
      .map(
        parent =>
          svg`<path class="rail" d="M${x(parent)} ${y(parent)}V${y(fold) - ROW}C${x(parent)} ${y(fold) - 8} ${x(fold)} ${y(fold) - 20} ${x(fold)} ${y(fold)}"/>`,
      ),
  );
  const loops = loopsOf(folds).map(([first, last]) => {
    const [top, bottom] = [y(first) - (first === last ? 7 : 0), y(last) + (first === last ? 7 : 0)];
    return svg`<g class="amber"><path class="loop" d="M${x(last) - 7} ${bottom}H12q-6 0 -6 -6V${top + 6}q0 -6 6 -6H${x(first) - 12}"/>
      <path class="bar" d="M${x(first) - 7} ${top}l-7 -4v8z"/></g>`;
  });
  const stops = folds.map(
    fold =>
      svg`<circle class="stop ${toneOf(fold)} ${fold.tasks === 0 && 'hollow'}" cx="${x(fold)}" cy="${y(fold)}" r="4.5"/>`,
  );
  const width = MARGIN + RAIL * (Math.max(...rails) + 1);
  return svg`<svg width="${width}" height="${ROW * folds.length}" role="img" aria-label="The lineage graph">${links}${loops}${stops}</svg>`;
}

/** A fold keeps its rail until its last reader, which may then take it over. */
function assignRails(folds: Fold[]): number[] {
  const lastReader = folds.map(({ row }) => row);
  for (const { row, parents } of folds)
    for (const parent of parents.keys()) lastReader[parent.row] = Math.max(lastReader[parent.row], row);
  const takenUntil: number[] = [];
  return folds.map(({ row }) => {
    const free = takenUntil.findIndex(until => until <= row);
    const rail = free < 0 ? takenUntil.length : free;
    takenUntil[rail] = lastReader[row];
    return rail;
  });
}

/** The stretches of rows that feed back into themselves. Those that overlap count as one. */
function loopsOf(folds: Fold[]): [first: Fold, last: Fold][] {
  const loops: [Fold, Fold][] = [];
  for (const fold of folds) {
    for (const [feeder, times] of fold.parents) {
      if (feeder.row < fold.row || times < LEAST_ROUNDS) continue;
      const open = loops.at(-1);
      if (!open || open[1].row < fold.row) loops.push([fold, feeder]);
      else if (open[1].row < feeder.row) open[1] = feeder;
    }
  }
  return loops;
}
