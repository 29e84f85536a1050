import type { ComponentChildren, VNode } from 'preact';
import { navigate, useLocation, withQuery } from '../state/location.js';
import { figure } from '../text.js';

interface TableProps {
  readonly label: string;
  /** A heading that begins with `>` is that of a column of numbers. */
  readonly columns: readonly (string | VNode)[];
  readonly class?: string;
  readonly children: ComponentChildren;
}

/** A table that scrolls sideways by itself, also by keyboard, where the page is narrow. */
export function Table({ label, columns, class: kind, children }: TableProps): VNode {
  const heading = (column: string | VNode): VNode =>
    typeof column !== 'string' ? (
      column
    ) : (
      <th scope="col" class={column.startsWith('>') ? 'number' : undefined}>
        {column.replace(/^>/, '')}
      </th>
    );
  return (
    <div class="scroller" role="group" aria-label={label} tabIndex={0}>
      <table class={kind} aria-label={label}>
        <thead>
          <tr>{columns.map(heading)}</tr>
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
  /** Where the page is no part of the address. */
  readonly onMove?: (offset: number) => void;
}

export function Pager({
  offset,
  size,
  total,
  onMove = (to) => navigate(withQuery({ offset: to })),
}: PagerProps): VNode | null {
  if (total <= size && offset === 0) return null;
  const move = (to: number) => (event: MouseEvent) => {
    const table = (event.currentTarget as HTMLElement).parentElement!.previousElementSibling as HTMLElement | null;
    onMove(to);
    if (!table || table.getBoundingClientRect().top >= 0) return;
    table.scrollIntoView();
    table.focus({ preventScroll: true });
  };
  return (
    <div class="pager">
      <span class="muted" role="status">
        {offset < total ? `${figure(offset + 1)} to ${figure(Math.min(total, offset + size))}` : 'None'} of{' '}
        {figure(total)}
      </span>
      <button disabled={offset === 0} onClick={move(offset < total ? Math.max(0, offset - size) : 0)}>
        Previous
      </button>
      <button disabled={offset + size >= total} onClick={move(offset + size)}>
        Next
      </button>
    </div>
  );
}

/** The `offset` in the address. */
export function useOffset(): number {
  return Math.max(0, parseInt(useLocation().query.offset ?? '') || 0);
}
