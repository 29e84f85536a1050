import type { VNode } from 'preact';
import { useLocation } from '../state/location.js';
import { figure, shortened } from '../text.js';
import { markOf, MARKS, restrictionOf } from './status-markers.js';
import type { Point } from './message.js';

/** How the view shows a value. Revisions have all their digits, or a small one would not be seen. */
export function useShown(): (value: number) => number {
  const { digits, view } = useLocation().query;
  return digits === 'all' || view === 'vintages' ? (value) => value : shortened;
}

interface Props {
  readonly point: Point;
  readonly decimals?: number;
  /** Without it, the value has all its digits. */
  readonly shown?: (value: number) => number;
}

/** A value with its mark. One that the reader may see but not pass on says so. */
export function Value({ point, decimals, shown = (value) => value }: Props): VNode {
  const [mark, restriction] = [markOf(point), restrictionOf(point)];
  const { value } = point;
  return (
    <>
      {restriction && mark !== 'masked' && (
        <abbr class="badge warn" title={restriction.text}>
          {restriction.code}
        </abbr>
      )}{' '}
      {value === null ? (
        <span class="muted">{mark}</span>
      ) : shown(value) === value ? (
        figure(value, decimals)
      ) : (
        <span title={figure(value)}>{figure(shown(value), decimals)}</span>
      )}
      <span class="mark">
        {mark && mark !== 'missing' && <abbr title={MARKS[mark].name}>{MARKS[mark].letter}</abbr>}
      </span>
    </>
  );
}
