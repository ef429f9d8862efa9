// Charts that need no script. Lines differ in their dashes, so that they can be read without colour.
import { markup, type Markup } from "./markup.ts";

export type Point = readonly [x: number, y: number];

export interface Series {
  name: string;
  points: readonly Point[];
  style: "main" | "other" | "guide" | "dots";
}

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [400, 300, 56, 16, 10, 42];
const [BAR_HEIGHT, BAR_LABEL, BAR_VALUE, LONGEST_LABEL] = [20, 150, 56, 22];

export function lineChart(
  title: string,
  axes: { x: string; y: string },
  all: readonly Series[],
): Markup | false {
  const series = all.filter(({ points }) => points.length > 0);
  if (series.every(({ style }) => style === "guide")) return false;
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
  const marks = series.map(({ name, points, style }) => [
    style !== "dots" &&
      markup`<polyline class="${style}" points="${points.map(([a, b]) => `${x.at(a)},${y.at(b)}`).join(" ")}"/>`,
    points.map(
      ([a, b]) =>
        markup`<circle class="${style === "dots" ? style : "tip"}" cx="${x.at(a)}" cy="${y.at(b)}" r="3"><title>${name}: ${axes.x} ${short(a)}, ${axes.y} ${short(b)}</title></circle>`,
    ),
  ]);
  const legend = series.map(
    ({ name, style }) =>
      markup`<span><svg width="26" height="8">${style === "dots" ? markup`<circle class="dots" cx="13" cy="4" r="3"/>` : markup`<polyline class="${style}" points="0,4 26,4"/>`}</svg> ${name}</span>`,
  );
  return markup`<figure><h3>${title}</h3><svg role="img" aria-label="${title}" viewBox="0 0 ${WIDTH} ${HEIGHT}">
    ${x.ticks.map((tick) => markup`<path class="grid" d="M${x.at(tick)} ${TOP}V${HEIGHT - BOTTOM}"/><text x="${x.at(tick)}" y="${HEIGHT - BOTTOM + 15}" text-anchor="middle">${short(tick)}</text>`)}
    ${y.ticks.map((tick) => markup`<path class="grid" d="M${LEFT} ${y.at(tick)}H${WIDTH - RIGHT}"/><text x="${LEFT - 6}" y="${y.at(tick) + 4}" text-anchor="end">${short(tick)}</text>`)}
    <text x="${(LEFT + WIDTH - RIGHT) / 2}" y="${HEIGHT - 6}" text-anchor="middle">${axes.x}</text>
    <text transform="translate(12 ${(TOP + HEIGHT - BOTTOM) / 2}) rotate(-90)" text-anchor="middle">${axes.y}</text>
    ${marks}</svg><figcaption>${legend}</figcaption></figure>`;
}

export function barChart(title: string, bars: readonly { name: string; value: number }[]): Markup | false {
  if (bars.length === 0) return false;
  const x = scale([0, ...bars.map(({ value }) => value)], BAR_LABEL, WIDTH - BAR_VALUE);
  const rows = bars.map(({ name, value }, row) => {
    const label = name.length > LONGEST_LABEL ? `${name.slice(0, LONGEST_LABEL - 1)}…` : name;
    return markup`<g transform="translate(0 ${row * BAR_HEIGHT})"><title>${name}: ${short(value)}</title>
      <text x="${BAR_LABEL - 6}" y="14" text-anchor="end">${label}</text>
      <path class="bar" d="M${x.at(0)} 3H${x.at(value)}V17H${x.at(0)}z"/>
      <text x="${WIDTH}" y="14" text-anchor="end">${short(value)}</text></g>`;
  });
  const height = bars.length * BAR_HEIGHT;
  return markup`<figure><h3>${title}</h3><svg role="img" aria-label="${title}" viewBox="0 0 ${WIDTH} ${height}">
    <path class="grid" d="M${x.at(0)} 0V${height}"/>${rows}</svg></figure>`;
}

/** Spans the values from one round number to another. */
function scale(
  values: number[],
  from: number,
  to: number,
): { at: (value: number) => number; ticks: number[] } {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const rough = (most - least || Math.abs(most) || 1) / 5;
  const magnitude = 10 ** Math.floor(Math.log10(rough));
  const step = magnitude * ([1, 2, 5].find((factor) => factor * magnitude >= rough) ?? 10);
  const first = Math.floor(least / step);
  const steps = Math.max(Math.ceil(most / step) - first, 1);
  return {
    at: (value) => Math.round(10 * (from + ((value / step - first) / steps) * (to - from))) / 10,
    ticks: Array.from({ length: steps + 1 }, (_, tick) => (first + tick) * step),
  };
}

function short(value: number): string {
  return String(Number(value.toPrecision(4))).replace("-", "−");
}
