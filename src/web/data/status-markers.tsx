import type { VNode } from 'preact';
import { said, type Point, type ComponentValue } from './message.js';

/** The kinds of observation that are marked. A chart draws the sign, and a table has the letter. */
export const MARKS = {
  provisional: { sign: '○', letter: 'p', name: 'Provisional' },
  estimated: { sign: '◇', letter: 'e', name: 'Estimated' },
  break: { sign: '▲', letter: 'b', name: 'Break in the series' },
  missing: { sign: '×', letter: 'm', name: 'Missing' },
  masked: { sign: '❙', letter: 'c', name: 'Confidential, and masked for you' },
};

export type Mark = keyof typeof MARKS;

const STATUSES: Readonly<Record<string, Mark>> = { P: 'provisional', E: 'estimated', B: 'break' };

/** The flag of a value that is not free, if it has one. */
export function restrictionOf({ attributes }: Point): ComponentValue | undefined {
  return attributes.find(({ id, code }) => /^(OBS_CONF|CONF_STATUS(_OBS)?)$/.test(id) && code !== 'F');
}

export function markOf(point: Point): Mark | undefined {
  const status = said(point.attributes, 'OBS_STATUS')?.code;
  if (point.value !== null) return STATUSES[status ?? ''];
  return status === 'Q' || (!status && restrictionOf(point)) ? 'masked' : 'missing';
}

/** What the marks among some points mean. */
export function MarkKey({ points }: { points: readonly Point[] }): VNode | null {
  const used = new Set(points.map(markOf));
  const shown = Object.entries(MARKS).filter(([mark]) => used.has(mark as Mark));
  return shown.length === 0 ? null : (
    <ul class="legend muted" aria-label="Marks">
      {shown.map(([, { sign, letter, name }]) => (
        <li>
          <span aria-hidden="true">{sign}</span> {name} ({letter})
        </li>
      ))}
    </ul>
  );
}
