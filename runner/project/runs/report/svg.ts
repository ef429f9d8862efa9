// Drawings that need no script. Lines differ in their dashes, so that they can be read without colour.
// The page that shows them gives the colours, and hides each tip's text until it is pointed at.
import { markup, type Markup } from "./markup.ts";

export type Point = readonly [x: number, y: number];

export interface Series {
  name: string;
  points: readonly Point[];
  style: keyof typeof STROKES;
  dotted?: boolean;
}

/** A bar from 0 to the value; or with an interval, a dot on a line. */
export interface Row {
  name: string;
  value: number;
  interval?: readonly [low: number, high: number];
}

const STROKES = {
  main: markup`stroke="var(--series-main)" stroke-width="2"`,
  other: markup`stroke="var(--series-other)" stroke-width="2" stroke-dasharray="6 3"`,
  guide: markup`stroke="var(--muted)" stroke-dasharray="1 3"`,
};
const GRID = markup`stroke="currentColor" stroke-opacity=".15"`;
const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [400, 290, 56, 16, 20, 40];
const [ROW_HEIGHT, ROW_LABEL, ROW_VALUE, LONGEST_LABEL] = [20, 140, 66, 22];
const [STRIP_WIDTH, STRIP_HEIGHT, STRIP_MARGIN] = [200, 44, 18];

export function lines(name: string, axes: { x: string; y: string }, series: readonly Series[]): Markup {
  const points = series.flatMap((it) => it.points);
  const x = scale(
    points.map(([value]) => value),
    LEFT,
    WIDTH - RIGHT,
  );
  const y = scale(
    points.map(([, value]) => value),
    HEIGHT - BOTTOM,
    TOP,
  );
  const strokes = series.map(
    ({ points, style }) =>
      markup`<polyline fill="none" ${STROKES[style]} points="${points.map(([a, b]) => `${x.at(a)},${y.at(b)}`).join(" ")}"/>`,
  );
  const tips = series.map(({ name, points, dotted }) =>
    points.map(([a, b]) => [
      dotted === true && markup`<circle fill="var(--series-main)" cx="${x.at(a)}" cy="${y.at(b)}" r="3"/>`,
      markup`<g class="tip"><circle cx="${x.at(a)}" cy="${y.at(b)}" r="4" stroke="transparent" stroke-width="10"/><text x="${LEFT}" y="12">${name}: ${short(a)}, ${short(b)}</text></g>`,
    ]),
  );
  const legend = series.map(
    ({ name, style }) =>
      markup`<li><svg width="26" height="8" aria-hidden="true"><path d="M0 4H26" ${STROKES[style]}/></svg> ${name}</li>`,
  );
  const drawing = frame(
    `${name}: ${series.map((it) => it.name).join(", ")}`,
    HEIGHT,
    markup`
    ${xAxis(x, axes.x, TOP, HEIGHT - BOTTOM)}
    ${y.ticks.map((tick) => markup`<path ${GRID} d="M${LEFT} ${y.at(tick)}H${WIDTH - RIGHT}"/><text x="${LEFT - 6}" y="${y.at(tick) + 4}" text-anchor="end">${short(tick)}</text>`)}
    <text transform="translate(12 ${(TOP + HEIGHT - BOTTOM) / 2}) rotate(-90)" text-anchor="middle">${axes.y}</text>
    ${strokes}${tips}`,
  );
  return markup`${drawing}<ul class="legend">${legend}</ul>`;
}

export function rows(name: string, axis: string, all: readonly Row[]): Markup {
  const values = all.flatMap(({ value, interval = [] }) => [value, ...interval]);
  const [x, bottom] = [scale([0, ...values], ROW_LABEL, WIDTH - ROW_VALUE, 4), all.length * ROW_HEIGHT];
  const marks = all.map(({ name, value, interval }, row) => {
    const label =
      name.length > LONGEST_LABEL
        ? `${name.slice(0, LONGEST_LABEL / 2)}…${name.slice(1 - LONGEST_LABEL / 2)}`
        : name;
    const mark = interval
      ? whisker(x, value, interval, 10, "var(--series-main)")
      : markup`<path fill="var(--series-main)" d="M${x.at(0)} 3H${x.at(value)}V17H${x.at(0)}z"/>`;
    return markup`<g transform="translate(0 ${row * ROW_HEIGHT})"><title>${name}: ${short(value)}</title>
      <text x="${ROW_LABEL - 6}" y="14" text-anchor="end">${label}</text>${mark}
      <text x="${WIDTH}" y="14" text-anchor="end">${short(value)}</text></g>`;
  });
  return frame(name, bottom + BOTTOM, markup`${xAxis(x, axis, 0, bottom)}${zero(x, bottom)}${marks}`);
}

/** One axis, and under it a drawing for each interval, to stand in the cells of one column of a table. */
export function strips(intervals: readonly (Required<Row> | undefined)[]): { axis: Markup; marks: Markup[] } {
  const values = intervals.flatMap((it) => it?.interval ?? []);
  const x = scale([0, ...values], STRIP_MARGIN, STRIP_WIDTH - STRIP_MARGIN, 3);
  const strip = (label: Markup, height: number, content: Markup): Markup =>
    markup`<svg class="chart" ${label} width="${STRIP_WIDTH}" height="${height}" viewBox="0 0 ${STRIP_WIDTH} ${height}" fill="currentColor">${content}</svg>`;
  const hidden = markup`aria-hidden="true"`;
  const ticks = x.ticks.map(
    (tick) => markup`<text x="${x.at(tick)}" y="12" text-anchor="middle">${short(tick)}</text>`,
  );
  const grid = markup`${x.ticks.map((tick) => markup`<path ${GRID} d="M${x.at(tick)} 0V${STRIP_HEIGHT}"/>`)}${zero(x, STRIP_HEIGHT)}`;
  return {
    axis: strip(hidden, 16, markup`${ticks}`),
    marks: intervals.map((it) =>
      it
        ? strip(
            markup`role="img" aria-label="${it.name}"`,
            STRIP_HEIGHT,
            markup`${grid}${whisker(x, it.value, it.interval, STRIP_HEIGHT / 2, "var(--accent)")}`,
          )
        : strip(hidden, STRIP_HEIGHT, grid),
    ),
  };
}

/** One value and its interval, on an axis whose middle is 0 and whose sides have names. */
export function aroundZero(
  name: string,
  axis: string,
  { value, interval }: Required<Omit<Row, "name">>,
  sides: readonly string[],
): Markup {
  const reach = Math.max(...interval.map(Math.abs), 0.001);
  const [x, bottom, [left = "", right = ""]] = [scale([-reach, reach], 24, WIDTH - 24), 44, sides];
  return frame(
    name,
    bottom + BOTTOM,
    markup`${xAxis(x, axis, 16, bottom)}${zero(x, bottom)}
    <g fill="var(--muted)"><text x="24" y="10">← ${left}</text><text x="${WIDTH - 24}" y="10" text-anchor="end">${right} →</text></g>
    ${whisker(x, value, interval, 30, "var(--accent)")}`,
  );
}

function frame(name: string, height: number, content: Markup): Markup {
  return markup`<svg class="chart" role="img" aria-label="${name}" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" fill="currentColor">${content}</svg>`;
}

function xAxis(x: Scale, title: string, top: number, bottom: number): Markup {
  const ticks = x.ticks.map(
    (tick) =>
      markup`<path ${GRID} d="M${x.at(tick)} ${top}V${bottom}"/><text x="${x.at(tick)}" y="${bottom + 15}">${short(tick)}</text>`,
  );
  return markup`<g text-anchor="middle">${ticks}<text x="${x.middle}" y="${bottom + 33}">${title}</text></g>`;
}

function zero(x: Scale, bottom: number): Markup {
  return markup`<path stroke="currentColor" d="M${x.at(0)} 0V${bottom}"/>`;
}

function whisker(x: Scale, value: number, [low, high]: Point, y: number, colour: string): Markup {
  return markup`<path stroke="${colour}" stroke-width="3" d="M${x.at(low)} ${y}H${x.at(high)}"/><circle fill="${colour}" cx="${x.at(value)}" cy="${y}" r="5"/>`;
}

interface Scale {
  at: (value: number) => number;
  ticks: number[];
  middle: number;
}

/** Spans the values from one round number to another. */
function scale(values: number[], from: number, to: number, parts = 5): Scale {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const rough = (most - least || Math.abs(most) || 1) / parts;
  const magnitude = 10 ** Math.floor(Math.log10(rough));
  const round = magnitude * ([1, 2, 5].find((factor) => factor * magnitude >= rough) ?? 10);
  // There is no half of a trial or of a tree.
  const step = most > 1 && values.every(Number.isInteger) ? Math.max(round, 1) : round;
  const first = Math.floor(least / step);
  const steps = Math.max(Math.ceil(most / step) - first, 1);
  return {
    at: (value) => Math.round(10 * (from + ((value / step - first) / steps) * (to - from))) / 10,
    ticks: Array.from({ length: steps + 1 }, (_, tick) => (first + tick) * step),
    middle: (from + to) / 2,
  };
}

function short(value: number): string {
  return String(Number(value.toPrecision(4))).replace("-", "−");
}
