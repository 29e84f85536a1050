/*
 * Draws time series with uPlot, and adds what uPlot lacks: gaps for absent periods, and markers for statuses.
 *
 * For example, a monthly series with values for January, February and April is drawn as a line from January to
 * February, a gap, and a dot for April. If April is provisional, the dot is a hollow circle.
 */

import uPlot from 'uplot';
import { decimalsOf, formatNumber } from '../text.js';
import type { ParsedObservation } from './message.js';
import { markerOf, type StatusMarker } from './status-markers.js';

/** One line of a chart: the observations of a series or of a vintage, and the style in which they are drawn. */
export interface ChartLine {
  readonly name: string;
  readonly observations: readonly ParsedObservation[];
  /** An index into the palette. It wraps round after the last colour. */
  readonly colour: number;
  readonly dashed?: boolean;
  /** A period whose observation gets a ring round it. */
  readonly highlightedPeriod?: string;
}

/** The number of colours in the palette, which `base.css` defines as `--series-0` and so on. */
export const COLOUR_COUNT = 12;
/** A day in seconds, which are uPlot's unit of time. */
const DAY = 86_400;
const HEIGHT = 320;
/** The mode of `uPlot.join` in which a gap in one line also covers the adjacent periods that only other lines have. */
const NULL_EXPAND = 2 as uPlot.JoinNullMode;
/** The possible distances between the time axis's ticks, in days. uPlot reads 30 as a month, and 365 as a year. */
const TICK_STEPS = [1, 2, 7, 14, 30, 60, 90, 180, ...[1, 2, 5, 10, 25, 100, 1000].map((years) => years * 365)];

/**
 * Draws the lines into an element. `onHover` receives the start of the period under the pointer, or undefined when the
 * pointer leaves the chart.
 */
export function drawPlot(
  element: HTMLElement,
  lines: readonly ChartLine[],
  onHover: (time: number | undefined) => void,
): uPlot {
  const style = getComputedStyle(element);
  const readColour = (name: string): string => style.getPropertyValue(`--${name}`);
  const axis = {
    stroke: readColour('muted'),
    font: `12px ${style.fontFamily}`,
    grid: { stroke: readColour('line'), width: 1 },
    ticks: { show: false },
  };
  const colourOf = (line: ChartLine): string => readColour(`series-${line.colour % COLOUR_COUNT}`);
  const formatValueTicks = (ticks: number[]): string[] => {
    const rounded = ticks.map((tick) => Number(tick.toPrecision(12)));
    return rounded.map((tick) => formatNumber(tick, Math.max(...rounded.map(decimalsOf))));
  };
  const shortestPeriod = Math.min(
    ...lines.flatMap(({ observations: [first] }) => (first ? first.end - first.start : [])),
  );
  const options: uPlot.Options = {
    width: element.clientWidth,
    height: HEIGHT,
    pxAlign: false,
    // A chart without values has no axis on the left, so it needs padding there for the first label of the time axis.
    padding: [12, 28, 0, lines.some(({ observations }) => observations.some(({ value }) => value !== null)) ? 0 : 28],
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
        // Beyond five years the labels are years, which need less space than months.
        space: (_chart, _axis, first, last) => (last - first > 5 * 365 * DAY ? 44 : 70),
        incrs: TICK_STEPS.map((days) => days * DAY).filter(
          (step) => step >= 0.95 * Math.min(shortestPeriod, 365 * DAY),
        ),
        size: 42,
        gap: 18,
        values: (_, ticks, _axis, _space, step) => ticks.map((tick) => formatTimeTick(tick, step)),
      },
      {
        ...axis,
        values: (_, ticks) => formatValueTicks(ticks),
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
      draw: [(chart) => lines.forEach((line) => drawMarkers(chart, line, colourOf(line), readColour))],
      setCursor: [({ cursor: { idx }, data }) => onHover(typeof idx === 'number' ? data[0][idx] : undefined)],
    },
  };
  const gaps = lines.map(() => [NULL_EXPAND, NULL_EXPAND]);
  return new uPlot(
    options,
    uPlot.join(
      lines.map(({ observations }) => toColumns(observations)),
      gaps,
    ),
    element,
  );
}

/** Labels a tick of the time axis with its year, month or day, depending on the `step` between ticks. */
function formatTimeTick(time: number, step: number): string {
  const iso = new Date(time * 1000).toISOString();
  if (step >= 360 * DAY) return iso.slice(0, 4);
  return iso.slice(0, step >= 28 * DAY ? 7 : 10);
}

/**
 * Converts observations to uPlot's two columns, of times and of values. An observation is placed at the start of its
 * period, where the axis has that period's label. Where periods are absent, an added null breaks the line.
 */
function toColumns(observations: readonly ParsedObservation[]): uPlot.AlignedData {
  const pairs = observations.flatMap((observation, index): [number, number | null][] =>
    areConsecutive(observations[index - 1], observation) || index === 0
      ? [[observation.start, observation.value]]
      : [
          [observations[index - 1]!.start + 1, null],
          [observation.start, observation.value],
        ],
  );
  return [pairs.map(([time]) => time), pairs.map(([, value]) => value)];
}

/** Whether two observations are of consecutive periods. Daily data may skip two days, to allow for weekends. */
function areConsecutive(before: ParsedObservation | undefined, observation: ParsedObservation | undefined): boolean {
  return (
    before !== undefined &&
    observation !== undefined &&
    observation.start - before.end <= (observation.end - observation.start < DAY ? 2 * DAY + 1 : 1)
  );
}

/**
 * Draws the status markers of one line, and the ring round its highlighted period. The marker of a missing or masked
 * value goes below the plot, where it cannot be taken for a low value. A value without a neighbour gets a dot, because
 * no line leads to it.
 */
function drawMarkers(
  chart: uPlot,
  { observations, highlightedPeriod }: ChartLine,
  lineColour: string,
  readColour: (name: string) => string,
): void {
  const { ctx: canvas, bbox } = chart;
  const pixelRatio = uPlot.pxRatio;
  canvas.save();
  canvas.setLineDash([]);
  canvas.lineWidth = 1.5 * pixelRatio;
  observations.forEach((observation, index) => {
    const before = observations[index - 1];
    const after = observations[index + 1];
    const isJoined =
      (areConsecutive(before, observation) && before!.value !== null) ||
      (areConsecutive(observation, after) && after!.value !== null);
    const shape = markerOf(observation) ?? (isJoined ? undefined : 'alone');
    if (!shape && observation.period !== highlightedPeriod) return;
    const x = chart.valToPos(observation.start, 'x', true);
    const y =
      observation.value === null
        ? bbox.top + bbox.height + 9 * pixelRatio
        : chart.valToPos(observation.value, 'y', true);
    const draw = (path: string, stroke: string, fill: string): void => {
      const placed = new Path2D();
      placed.addPath(new Path2D(path), new DOMMatrix([pixelRatio, 0, 0, pixelRatio, x, y]));
      Object.assign(canvas, { strokeStyle: stroke, fillStyle: fill }).fill(placed);
      canvas.stroke(placed);
    };
    if (observation.period === highlightedPeriod) draw(circle(10), readColour('bad'), 'transparent');
    if (shape)
      draw(
        SHAPES[shape],
        lineColour,
        shape === 'provisional' || shape === 'estimated' ? readColour('surface') : lineColour,
      );
  });
  canvas.restore();
}

/** The SVG path of each marker, centred on the origin. `alone` is the dot for a value without a neighbour. */
const SHAPES: Readonly<Record<StatusMarker | 'alone', string>> = {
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
