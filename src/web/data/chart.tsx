import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useEvent } from '../state/event.js';
import { formatCount } from '../text.js';
import { describeUnit, nameSeries, type ParsedSeries } from './message.js';
import { ObservationValue, useRounding } from './observation-value.js';
import { COLOUR_COUNT, drawPlot, type ChartLine } from './plot.js';
import { MarkerLegend } from './status-markers.js';

const DARK_SCHEME = matchMedia('(prefers-color-scheme: dark)');

/**
 * Turns series into the lines of charts. There is a chart for each unit, because values in different units cannot
 * share an axis. `styleOf` gives the style of the line for the series at an index.
 */
export function buildCharts(
  seriesList: readonly ParsedSeries[],
  styleOf: (index: number) => Pick<ChartLine, 'dashed' | 'highlightedPeriod'>,
): { unit: string; lines: ChartLine[] }[] {
  const names = nameSeries(seriesList);
  const lines = seriesList.map((series, index) => ({
    name: names[index]!,
    observations: series.observations,
    colour: index,
    ...styleOf(index),
    unit: describeUnit(series),
  }));
  const units = new Set(lines.map(({ unit }) => unit));
  return [...units].map((unit) => ({ unit, lines: lines.filter((line) => line.unit === unit) }));
}

/**
 * A chart of lines that have the same unit. Its legend shows each line's value in the period under the pointer, or the
 * line's last value if the pointer is elsewhere.
 */
export function Chart({ lines, unit }: { lines: readonly ChartLine[]; unit: string }): VNode {
  const container = useRef<HTMLDivElement>(null);
  const [hoveredTime, setHoveredTime] = useState<number>();
  // A canvas does not follow the style sheet, so the chart is drawn again when the colour scheme changes.
  const schemeChanges = useEvent('change', DARK_SCHEME);
  const round = useRounding();
  useLayoutEffect(() => {
    const element = container.current!;
    const chart = drawPlot(element, lines, setHoveredTime);
    const observer = new ResizeObserver(
      () => element.clientWidth !== chart.width && chart.setSize({ width: element.clientWidth, height: chart.height }),
    );
    observer.observe(element);
    return () => {
      observer.disconnect();
      chart.destroy();
    };
  }, [lines, schemeChanges]);
  return (
    <figure class="card">
      <figcaption class="muted">
        {unit}
        {lines.every(({ observations }) => observations.every(({ value }) => value === null)) &&
          '. Every value here is missing or masked.'}
      </figcaption>
      <div
        ref={container}
        class="plot"
        role="img"
        aria-label={`A chart of ${formatCount(lines.length, 'line')}. The table below has the values.`}
      />
      <ul class="readout">
        {lines.map(({ name, observations, colour, dashed }) => {
          const observation =
            hoveredTime === undefined ? observations.at(-1) : observations.find(({ start }) => start === hoveredTime);
          return (
            <li>
              <span
                class={dashed ? 'swatch dashed' : 'swatch'}
                style={{ color: `var(--series-${colour % COLOUR_COUNT})` }}
              />
              <span class="name">{name}</span>
              <span class="muted whole">{observation?.period}</span>
              <span class="number">{observation && <ObservationValue observation={observation} round={round} />}</span>
            </li>
          );
        })}
      </ul>
      <MarkerLegend observations={lines.flatMap(({ observations }) => observations)} />
    </figure>
  );
}
