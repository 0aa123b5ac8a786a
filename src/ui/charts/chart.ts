import { svg, type Html } from '../html.js';
import { card, legend, type Heading, type Tone, type Width } from '../widgets.js';
import { axis, type Axis, type AxisOptions } from './axis.js';

/** The third item is what a dot or a bar says when the pointer rests on it. */
export type Point = [x: number, y: number, tip?: string];

export interface Series {
  /** `steps` holds each value until the next. An `area` is a line that is filled below. */
  mark: 'line' | 'steps' | 'area' | 'dots' | 'bars';
  points: Point[];
  tone: Tone;
  /** For the legend. */
  name?: string;
  /** The width of a bar in the units of x. By default 1. */
  span?: number;
}

export interface Chart extends Heading {
  height?: number;
  x: AxisOptions;
  y: AxisOptions;
  series: Series[];
  /** Dashed horizontal lines, such as limits. */
  guides?: { y: number; text: string; tone: Tone }[];
  /** The room for the labels of the y axis. */
  left?: number;
}

export const PIXELS: Record<Width, number> = { full: 1140, half: 542, third: 343 };
export const RIGHT_MARGIN = 22;

/** Beyond this many, dots have no tips and are drawn as one path, which keeps a page quick. */
const MOST_SEPARATE_DOTS = 600;

/** A card with a chart in it, and a legend of the series that have names. */
export function chartCard(chart: Chart): Html {
  const { title, width = 'full', height = 220, left = 54, series, guides = [] } = chart;
  const right = PIXELS[width] - RIGHT_MARGIN;
  const top = chart.y.label ? 26 : 10;
  const bottom = height - (chart.x.label ? 40 : 24);
  const xs = series.flatMap(({ mark, points, span = 1 }) =>
    points.flatMap(([x]) => (mark === 'bars' ? [x - span / 2, x + span / 2] : x)),
  );
  const ys = series.flatMap(({ points }) => points.map(([, y]) => y)).concat(guides.map(({ y }) => y));
  const x = axis(xs, [left, right], chart.x, false);
  const y = axis(ys, [bottom, top], chart.y, true);

  const rules = y.ticks.map(
    ({ at, text }) => svg`<path class="rule" d="M${left} ${at}H${right}"/>
      <text x="${left - 8}" y="${at + 4}" text-anchor="end">${text}</text>`,
  );
  const limits = guides.map(
    guide => svg`<g class="${guide.tone}"><path class="guide" d="M${left} ${y.place(guide.y)}H${right}"/>
      <text class="tinted halo" x="${right}" y="${y.place(guide.y) - 5}" text-anchor="end">${guide.text}</text></g>`,
  );
  const named = series.filter(({ name, points }) => name && points.length > 0);
  const drawing = svg`<svg class="chart" viewBox="0 0 ${PIXELS[width]} ${height}" role="img" aria-label="${title}">
    ${rules}${baseline(x, bottom)}
    <text x="0" y="11">${chart.y.label}</text>
    <text x="${(left + right) / 2}" y="${height - 4}" text-anchor="middle">${chart.x.label}</text>
    ${series.map(one => svg`<g class="${one.tone}">${marks(one, x, y)}</g>`)}${limits}
  </svg>`;
  return card(chart, drawing, named.length > 0 && legend(named.map(({ name, tone }) => [name!, tone])));
}

/** A horizontal axis with its ticks. */
export function baseline(x: Axis, y: number): Html {
  const ticks = x.ticks.map(
    ({ at, text }) =>
      svg`<path class="axis" d="M${at} ${y}v4"/><text x="${at}" y="${y + 17}" text-anchor="middle">${text}</text>`,
  );
  return svg`<path class="axis" d="M${x.place(x.low)} ${y}H${x.place(x.high)}"/>${ticks}`;
}

function marks({ mark, points, span = 1 }: Series, x: Axis, y: Axis): Html | Html[] {
  const placed = points
    .filter(point => Number.isFinite(point[0] + point[1]))
    .map(([atX, atY, tip]) => ({ x: x.place(atX), y: y.place(atY), tip: tip && svg`<title>${tip}</title>` }));
  if (placed.length === 0) return [];
  const floor = y.place(y.low);

  if (mark === 'bars') {
    const width = Math.min(48, Math.max(0.8, 0.84 * (x.place(span) - x.place(0))));
    return placed.map(
      bar =>
        svg`<rect class="bar" x="${bar.x - width / 2}" y="${bar.y}" width="${width}" height="${floor - bar.y}">${bar.tip}</rect>`,
    );
  }
  if (mark === 'dots' && placed.length <= MOST_SEPARATE_DOTS) {
    return placed.map(dot => svg`<circle class="dot" cx="${dot.x}" cy="${dot.y}" r="3.2">${dot.tip}</circle>`);
  }
  if (mark === 'dots') return svg`<path class="specks" d="${placed.map(dot => svg`M${dot.x} ${dot.y}h0`)}"/>`;

  const [first, last] = [placed[0], placed[placed.length - 1]];
  const legs = placed.map(to => (mark === 'steps' ? svg`H${to.x}V${to.y}` : svg`L${to.x} ${to.y}`));
  const path = svg`M${first.x} ${first.y}${legs}`;
  const fill = mark === 'area' && svg`<path class="area" d="${path}L${last.x} ${floor}H${first.x}Z"/>`;
  return svg`${fill}<path class="line" d="${path}"/>`;
}

/** At most about `most` of the points of a curve, evenly spaced, with both ends. */
export function thinned<T>(points: T[], most = 600): T[] {
  const stride = Math.ceil(points.length / most);
  return points.filter((_, index) => index % stride === 0 || index === points.length - 1);
}
