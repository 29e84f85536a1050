import type { VNode } from 'preact';
import { figure } from '../text.js';
import { markOf, MARKS, restrictionOf } from './marks.js';
import type { Point } from './message.js';

/** A value with its mark. One that the reader may see but not pass on says so. */
export function Value({ point, decimals }: { point: Point; decimals?: number }): VNode {
  const [mark, restriction] = [markOf(point), restrictionOf(point)];
  return (
    <>
      {restriction && mark !== 'masked' && (
        <abbr class="badge warn" title={restriction.text}>
          {restriction.code}
        </abbr>
      )}{' '}
      {point.value === null ? <span class="muted">{mark}</span> : figure(point.value, decimals)}
      <span class="mark">
        {mark && mark !== 'missing' && <abbr title={MARKS[mark].name}>{MARKS[mark].letter}</abbr>}
      </span>
    </>
  );
}
