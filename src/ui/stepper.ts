import { InputError } from '../errors.js';
import type { VertexId } from '../graph/storage/ids.js';
import type { Position } from '../io/areas.js';
import { fitted, layOut } from './charts/layout.js';
import { figure, shortened } from './format.js';
import { html, svg, type Html } from './html.js';
import { page } from './page.js';
import { legend, table, type Column } from './widgets.js';

interface Arrow {
  src: VertexId;
  dst: VertexId;
  text?: string;
}

export interface StepperStep {
  /** What happens in this step, in a sentence or two. */
  caption: string;
  /** Each vertex with its named values, as `graph.vertices.collect()` gives them. Changes are marked. */
  vertices: Iterable<readonly [VertexId, Record<string, number | string>]>;
  active?: VertexId[];
  /** They are seen to travel. */
  messages?: Arrow[];
  /** The edges, if they look different in this step. A `strong` one stands out. */
  edges?: (Arrow & { strong?: boolean })[];
}

export interface Stepper {
  title: string;
  /** What to watch for. */
  introduction?: string;
  edges: Arrow[];
  steps: StepperStep[];
}

type Values = Map<VertexId, Record<string, number | string>>;
type Places = Map<VertexId, Position>;

const [WIDTH, HEIGHT, RADIUS] = [880, 470, 19];
const MOST_VERTICES = 60;
const MOST_STEPS = 1000;

export function stepperPage({ title, introduction, edges, steps }: Stepper): string {
  const values = steps.map((step): Values => new Map(step.vertices));
  const arrows = [...edges, ...steps.flatMap(step => [...(step.edges ?? []), ...(step.messages ?? [])])];
  const ids = [
    ...new Set([...arrows.flatMap(({ src, dst }) => [src, dst]), ...values.flatMap(step => [...step.keys()])]),
  ];
  if (ids.length > MOST_VERTICES || steps.length > MOST_STEPS || steps.length === 0 || ids.length === 0) {
    throw new InputError(
      `writeStepper(): it shows 1 to ${MOST_VERTICES} vertices in 1 to ${MOST_STEPS} steps, not ${ids.length} in ${steps.length}`,
    );
  }
  const layout = layOut(
    ids.length,
    edges.map(({ src, dst }) => [ids.indexOf(src), ids.indexOf(dst)]),
  );
  const places: Places = new Map(fitted(layout, WIDTH, HEIGHT, 62).map((place, row) => [ids[row], place]));

  const sections = steps.map((step, index) => {
    const [now, before] = [values[index], values[Math.max(0, index - 1)]];
    return html`<div class="step" ${index > 0 && 'hidden'}>
      <p>${step.caption}</p>
      <svg class="chart" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="The graph">
        ${edgesOf(step.edges ?? edges, places)} ${ids.map(id => vertexOf(id, places, now, before, step))}
        ${step.messages?.map(message => messageOf(message, places))}
      </svg>
      <div>${valuesTable(now, before)}</div>
    </div>`;
  });
  const body = html`<header>
      <h1>${title}</h1>
      ${introduction && html`<p>${introduction}</p>`}
    </header>
    <div class="controls">
      <button>← Back</button><button class="primary">Play</button><button>Next →</button>
      <input type="range" min="0" max="${steps.length - 1}" value="0" aria-label="Step" /><output></output>
    </div>
    <main class="card">
      ${sections}
      ${legend([
        ['active', 'violet'],
        ['message', 'teal'],
        ['just changed', 'amber'],
      ])}
    </main>`;
  return page({ title, kind: 'stepper', body, script: 'stepper' });
}

function textOf(value: number | string | undefined): string {
  return typeof value === 'number' ? figure(value) : (value ?? '');
}

/** Places along a line, in pixels from its start and to its right. */
function ruler(
  [fromX, fromY]: Position,
  [toX, toY]: Position,
): { length: number; at(along: number, aside: number): Position } {
  const length = Math.hypot(toX - fromX, toY - fromY) || 1;
  const [x, y] = [(toX - fromX) / length, (toY - fromY) / length];
  return { length, at: (along, aside) => [fromX + along * x - aside * y, fromY + along * y + aside * x] };
}

function edgesOf(edges: NonNullable<StepperStep['edges']>, places: Places): Html[] {
  return edges.map(({ src, dst, text, strong }) => {
    const { length, at } = ruler(places.get(src)!, places.get(dst)!);
    const aside = edges.some(other => other.src === dst && other.dst === src) ? 6 : 0;
    const point = (along: number, further = 0): string =>
      at(along, aside + further)
        .map(Math.round)
        .join(' ');
    const tip = length - RADIUS - 3;
    const [x, y] = at(0.42 * length, 2.5 * aside);
    return svg`<path class="link ${strong && 'strong blue'}" d="M${point(RADIUS)}L${point(tip - 10)}"/>
      <path class="arrow ${strong && 'blue'}" d="M${point(tip)}L${point(tip - 12, 5)}L${point(tip - 12, -5)}Z"/>
      <text class="halo plate" x="${x}" y="${y + 4}">${text}</text>`;
  });
}

function vertexOf(id: VertexId, places: Places, now: Values, before: Values, { active }: StepperStep): Html {
  const [x, y] = places.get(id)!;
  const entries = Object.entries(now.get(id) ?? {});
  // Edges mostly lead inwards, so the values go on the outer side.
  const top = y < HEIGHT / 2 - 1 ? -RADIUS - 8 - 15 * (entries.length - 1) : RADIUS + 17;
  const lines = entries.map(
    ([name, value], line) =>
      svg`<text class="halo ${value !== before.get(id)?.[name] && 'changed'}" y="${top + 15 * line}">${name} ${textOf(value)}</text>`,
  );
  return svg`<g class="node ${active?.includes(id) && 'active'}" transform="translate(${x} ${y})">
    <circle r="${RADIUS}"/><text class="name" y="5">${shortened(String(id), 4)}</text>${lines}</g>`;
}

function messageOf({ src, dst, text = '' }: Arrow, places: Places): Html {
  const { length, at } = ruler(places.get(src)!, places.get(dst)!);
  const shift = (along: number): string =>
    `translate(${at(along, 0)
      .map(value => `${Math.round(value)}px`)
      .join()})`;
  const width = 16 + 8 * text.length;
  return svg`<g class="message" style="--from:${shift(RADIUS)};--to:${shift(Math.max(0.6 * length, length - RADIUS - 40))}">
    <rect x="${-width / 2}" y="-11" width="${width}" height="22" rx="11"/><text y="4.5">${text}</text></g>`;
}

function valuesTable(now: Values, before: Values): Html {
  const names = new Set([...now.values()].flatMap(Object.keys));
  const columns = [...names].map((name): Column<VertexId> => {
    const cell = (id: VertexId): Html | string => {
      const value = now.get(id)![name];
      return value === before.get(id)?.[name] ? textOf(value) : html`<mark>${textOf(value)}</mark>`;
    };
    return [name, cell, 'right'];
  });
  return table([...now.keys()], [['vertex', id => html`<b>${id}</b>`], ...columns]);
}
