import type { ComponentChildren, VNode } from 'preact';
import { navigate, useLocation, withQuery } from '../state/location.js';
import { formatNumber } from '../text.js';

interface TableProps {
  readonly label: string;
  /** The column headings, as texts or as `th` elements. A leading `>` aligns a text to the right, for numbers. */
  readonly columns: readonly (string | VNode)[];
  readonly class?: string;
  readonly children: ComponentChildren;
}

/** A table that scrolls sideways on a narrow page. It can take the focus, so that the keyboard scrolls it too. */
export function Table({ label, columns, class: className, children }: TableProps): VNode {
  const renderHeading = (column: string | VNode): VNode =>
    typeof column !== 'string' ? (
      column
    ) : (
      <th scope="col" class={column.startsWith('>') ? 'number' : undefined}>
        {column.replace(/^>/, '')}
      </th>
    );
  return (
    <div class="scroller" role="group" aria-label={label} tabIndex={0}>
      <table class={className} aria-label={label}>
        <thead>
          <tr>{columns.map(renderHeading)}</tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}

interface PagerProps {
  readonly offset: number;
  readonly size: number;
  readonly total: number;
  /** Receives the new offset. By default, the offset is written to the URL's `offset` parameter. */
  readonly onMove?: (offset: number) => void;
}

/**
 * The Previous and Next buttons for a table of several pages. Put it directly after the table: if the top of that
 * element is out of view, turning the page scrolls back to it.
 */
export function Pager({
  offset,
  size,
  total,
  onMove = (to) => navigate(withQuery({ offset: to })),
}: PagerProps): VNode | null {
  if (total <= size && offset === 0) return null;
  const moveTo = (to: number) => (event: MouseEvent) => {
    const table = (event.currentTarget as HTMLElement).parentElement!.previousElementSibling as HTMLElement | null;
    onMove(to);
    if (!table || table.getBoundingClientRect().top >= 0) return;
    table.scrollIntoView();
    table.focus({ preventScroll: true });
  };
  return (
    <div class="pager">
      <span class="muted" role="status">
        {offset < total ? `${formatNumber(offset + 1)} to ${formatNumber(Math.min(total, offset + size))}` : 'None'} of{' '}
        {formatNumber(total)}
      </span>
      <button disabled={offset === 0} onClick={moveTo(offset < total ? Math.max(0, offset - size) : 0)}>
        Previous
      </button>
      <button disabled={offset + size >= total} onClick={moveTo(offset + size)}>
        Next
      </button>
    </div>
  );
}

/** Returns the URL's `offset` parameter, which is the index of the first row to show. The default is 0. */
export function useOffset(): number {
  return Math.max(0, parseInt(useLocation().query.offset ?? '') || 0);
}
