import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { focusPageStart } from '../state/scroll.js';

interface Props {
  readonly title: string;
  /** A line above the title, usually a link to the parent page. */
  readonly breadcrumb?: ComponentChildren;
  /** A line below the title that introduces the page. */
  readonly lead?: ComponentChildren;
  /** The links or buttons beside the title. */
  readonly actions?: ComponentChildren;
  readonly children: ComponentChildren;
}

/** The first page comes with the document, so the browser has already set its focus and scroll position. */
let isFirstPage = true;

/** A page with its heading. It also sets the window's title, and moves the focus to the heading. */
export function Page({ title, breadcrumb, lead, actions, children }: Props): VNode {
  useLayoutEffect(() => void (document.title = `${title} · SDMX gateway`), [title]);
  useLayoutEffect(() => {
    if (!isFirstPage) focusPageStart();
    isFirstPage = false;
  }, []);
  return (
    <>
      <div class="heading">
        <div>
          {breadcrumb && <p class="above">{breadcrumb}</p>}
          <h1 tabIndex={-1}>{title}</h1>
          {lead && <p class="muted">{lead}</p>}
        </div>
        {actions && <div class="row">{actions}</div>}
      </div>
      {children}
    </>
  );
}

/** A part of a page with its own heading. `aside` is a remark or a link beside the heading. */
export function Section({
  title,
  aside,
  children,
}: {
  title: string;
  aside?: ComponentChildren;
  children: ComponentChildren;
}): VNode {
  return (
    <section>
      <div class="section-head">
        <h2>{title}</h2>
        {aside && <div class="muted row">{aside}</div>}
      </div>
      {children}
    </section>
  );
}
