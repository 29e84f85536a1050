import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { startOver } from '../state/scroll.js';

interface Props {
  readonly title: string;
  /** What stands above the title, such as the way back. */
  readonly above?: ComponentChildren;
  readonly lead?: ComponentChildren;
  readonly actions?: ComponentChildren;
  readonly children: ComponentChildren;
}

let isFirstPage = true;

export function Page({ title, above, lead, actions, children }: Props): VNode {
  useLayoutEffect(() => void (document.title = `${title} · SDMX gateway`), [title]);
  useLayoutEffect(() => {
    if (!isFirstPage) startOver();
    isFirstPage = false;
  }, []);
  return (
    <>
      <div class="heading">
        <div>
          {above && <p class="above">{above}</p>}
          <h1 tabIndex={-1}>{title}</h1>
          {lead && <p class="muted">{lead}</p>}
        </div>
        {actions && <div class="row">{actions}</div>}
      </div>
      {children}
    </>
  );
}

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
