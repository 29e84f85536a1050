import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useEvent } from '../state/event.js';
import { counted } from '../text.js';
import { MarkKey } from './status-markers.js';
import { COLOURS, plot, type Drawn } from './plot.js';
import { useShown, Value } from './value.js';

const DARK = matchMedia('(prefers-color-scheme: dark)');

/** Lines in one unit. The legend reads out their values where the pointer is, and else their last ones. */
export function Chart({ lines, unit }: { lines: readonly Drawn[]; unit: string }): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const [time, setTime] = useState<number>();
  const scheme = useEvent('change', DARK);
  const shown = useShown();
  useLayoutEffect(() => {
    const element = holder.current!;
    const chart = plot(element, lines, setTime);
    const observer = new ResizeObserver(
      () => element.clientWidth !== chart.width && chart.setSize({ width: element.clientWidth, height: chart.height }),
    );
    observer.observe(element);
    return () => {
      observer.disconnect();
      chart.destroy();
    };
  }, [lines, scheme]);
  return (
    <figure class="card">
      <figcaption class="muted">
        {unit}
        {lines.every(({ points }) => points.every(({ value }) => value === null)) &&
          '. Every value here is missing or masked.'}
      </figcaption>
      <div
        ref={holder}
        class="plot"
        role="img"
        aria-label={`A chart of ${counted(lines.length, 'line')}. The table below has the values.`}
      />
      <ul class="readout">
        {lines.map(({ name, points, colour, dashed }) => {
          const point = time === undefined ? points.at(-1) : points.find(({ start }) => start === time);
          return (
            <li>
              <span
                class={dashed ? 'swatch dashed' : 'swatch'}
                style={{ color: `var(--series-${colour % COLOURS})` }}
              />
              <span class="name">{name}</span>
              <span class="muted whole">{point?.period}</span>
              <span class="number">{point && <Value point={point} shown={shown} />}</span>
            </li>
          );
        })}
      </ul>
      <MarkKey points={lines.flatMap(({ points }) => points)} />
    </figure>
  );
}
