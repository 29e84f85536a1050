import type { ComponentChildren, VNode } from 'preact';
import { navigate } from '../state/location.js';
import { startOver } from '../state/scroll.js';

interface Props {
  readonly to: string;
  readonly class?: string;
  readonly 'aria-current'?: 'page' | undefined;
  readonly 'aria-label'?: string;
  readonly children: ComponentChildren;
}

/** A link within the app. A click that asks for a new tab is left to the browser. */
export function Link({ to, ...rest }: Props): VNode {
  const follow = (event: MouseEvent): void => {
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    const { pathname } = location;
    navigate(to);
    if (location.pathname !== pathname) startOver();
  };
  return <a href={to} onClick={follow} {...rest} />;
}
