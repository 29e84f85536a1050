import uPlot from 'uplot';
import { decimalsOf, figure } from '../text.js';
import { markOf, type Mark } from './status-markers.js';
import type { Point } from './message.js';

export interface Drawn {
  readonly name: string;
  readonly points: readonly Point[];
  /** Its place in the palette. */
  readonly colour: number;
  readonly dashed?: boolean;
  /** A period to draw a ring round. */
  readonly ringed?: string;
}

export const COLOURS = 12;
const DAY = 86_400;
const HEIGHT = 320;
/** uPlot's mode in which a line's gap also covers the periods that only other lines have. */
const NULL_EXPAND = 2 as uPlot.JoinNullMode;
/** The steps of the time axis, in days. uPlot takes 30 for a month, and 365 for a year. */
const STEPS = [1, 2, 7, 14, 30, 60, 90, 180, ...[1, 2, 5, 10, 25, 100, 1000].map((years) => years * 365)];

/** Draws lines into an element, and tells `onPoint` the time that the pointer is at. */
export function plot(
  element: HTMLElement,
  lines: readonly Drawn[],
  onPoint: (time: number | undefined) => void,
): uPlot {
  const style = getComputedStyle(element);
  const colour = (name: string): string => style.getPropertyValue(`--${name}`);
  const axis = {
    stroke: colour('muted'),
    font: `12px ${style.fontFamily}`,
    grid: { stroke: colour('line'), width: 1 },
    ticks: { show: false },
  };
  const colourOf = (line: Drawn): string => colour(`series-${line.colour % COLOURS}`);
  const labels = (ticks: number[]): string[] => {
    const rounded = ticks.map((tick) => Number(tick.toPrecision(12)));
    return rounded.map((tick) => figure(tick, Math.max(...rounded.map(decimalsOf))));
  };
  const shortest = Math.min(...lines.flatMap(({ points: [first] }) => (first ? first.end - first.start : [])));
  const options: uPlot.Options = {
    width: element.clientWidth,
    height: HEIGHT,
    pxAlign: false,
    // Without values there is no axis at the left, whose room the first label needs.
    padding: [12, 28, 0, lines.some(({ points }) => points.some(({ value }) => value !== null)) ? 0 : 28],
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false } },
    tzDate: (time) => uPlot.tzDate(new Date(time * 1000), 'Etc/UTC'),
    scales: {
      x: { range: (_, first, last) => (first === last ? [first - 60 * DAY, last + 60 * DAY] : [first, last]) },
    },
    axes: [
      {
        ...axis,
        grid: { show: false },
        // A year's label is half as long as a month's.
        space: (_chart, _axis, first, last) => (last - first > 5 * 365 * DAY ? 44 : 70),
        incrs: STEPS.map((days) => days * DAY).filter((step) => step >= 0.95 * Math.min(shortest, 365 * DAY)),
        size: 42,
        gap: 18,
        values: (_, ticks, _axis, _space, step) =>
          ticks.map((tick) =>
            new Date(tick * 1000).toISOString().slice(0, step >= 360 * DAY ? 4 : step >= 28 * DAY ? 7 : 10),
          ),
      },
      {
        ...axis,
        values: (_, ticks) => labels(ticks),
        size: (_, values: string[] | null) => 18 + 6.6 * Math.max(3, ...(values ?? []).map(({ length }) => length)),
      },
    ],
    series: [
      {},
      ...lines.map((line) => ({
        stroke: colourOf(line),
        width: 1.75,
        dash: line.dashed ? [5, 4] : undefined,
        points: { show: false },
      })),
    ],
    hooks: {
      draw: [(chart) => lines.forEach((line) => drawMarks(chart, line, colourOf(line), colour))],
      setCursor: [({ cursor: { idx }, data }) => onPoint(typeof idx === 'number' ? data[0][idx] : undefined)],
    },
  };
  const gaps = lines.map(() => [NULL_EXPAND, NULL_EXPAND]);
  return new uPlot(
    options,
    uPlot.join(
      lines.map(({ points }) => columnsOf(points)),
      gaps,
    ),
    element,
  );
}

/** A period stands at its start, under its own label. Where periods are skipped, a null between them breaks the line. */
function columnsOf(points: readonly Point[]): uPlot.AlignedData {
  const pairs = points.flatMap((point, at): [number, number | null][] =>
    follows(points[at - 1], point) || at === 0
      ? [[point.start, point.value]]
      : [
          [points[at - 1]!.start + 1, null],
          [point.start, point.value],
        ],
  );
  return [pairs.map(([time]) => time), pairs.map(([, value]) => value)];
}

/** Days follow each other across a weekend. */
function follows(before: Point | undefined, point: Point | undefined): boolean {
  return (
    before !== undefined &&
    point !== undefined &&
    point.start - before.end <= (point.end - point.start < DAY ? 2 * DAY + 1 : 1)
  );
}

/** What has no value is marked below the plot, where it cannot pass for a low one. A value with no neighbour gets a dot, since it has no line. */
function drawMarks(chart: uPlot, { points, ringed }: Drawn, own: string, colour: (name: string) => string): void {
  const { ctx: canvas, bbox } = chart;
  const unit = uPlot.pxRatio;
  canvas.save();
  canvas.setLineDash([]);
  canvas.lineWidth = 1.5 * unit;
  points.forEach((point, at) => {
    const [before, after] = [points[at - 1], points[at + 1]];
    const isJoined =
      (follows(before, point) && before!.value !== null) || (follows(point, after) && after!.value !== null);
    const shape = markOf(point) ?? (isJoined ? undefined : 'alone');
    if (!shape && point.period !== ringed) return;
    const x = chart.valToPos(point.start, 'x', true);
    const y = point.value === null ? bbox.top + bbox.height + 9 * unit : chart.valToPos(point.value, 'y', true);
    const draw = (path: string, stroke: string, fill: string): void => {
      const placed = new Path2D();
      placed.addPath(new Path2D(path), new DOMMatrix([unit, 0, 0, unit, x, y]));
      Object.assign(canvas, { strokeStyle: stroke, fillStyle: fill }).fill(placed);
      canvas.stroke(placed);
    };
    if (point.period === ringed) draw(circle(10), colour('bad'), 'transparent');
    if (shape) draw(SHAPES[shape], own, shape === 'provisional' || shape === 'estimated' ? colour('surface') : own);
  });
  canvas.restore();
}

const SHAPES: Readonly<Record<Mark | 'alone', string>> = {
  provisional: circle(3.5),
  estimated: 'M0-4.5L4.5 0L0 4.5L-4.5 0Z',
  break: 'M0-4.5L4.5 3.5H-4.5Z',
  missing: 'M-3.5-3.5L3.5 3.5M3.5-3.5L-3.5 3.5',
  masked: 'M0-3V3',
  alone: circle(2),
};

function circle(radius: number): string {
  return `M${radius} 0A${radius} ${radius} 0 1 0 ${-radius} 0A${radius} ${radius} 0 1 0 ${radius} 0`;
}
