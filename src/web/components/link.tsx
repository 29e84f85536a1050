import type { ComponentChildren, VNode } from 'preact';
import { navigate } from '../state/location.js';
import { focusPageStart } from '../state/scroll.js';

interface Props {
  readonly to: string;
  readonly class?: string;
  readonly 'aria-current'?: 'page' | undefined;
  readonly 'aria-label'?: string;
  readonly children: ComponentChildren;
}

/** A link to another view of the app. A click with a modifier key is left to the browser, to open a tab, say. */
export function Link({ to, ...rest }: Props): VNode {
  const follow = (event: MouseEvent): void => {
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    const { pathname } = location;
    navigate(to);
    if (location.pathname !== pathname) focusPageStart();
  };
  return <a href={to} onClick={follow} {...rest} />;
}
