/** How long `restoreScrollPosition` waits for the page to grow tall enough. */
const MAX_WAIT_MS = 3000;

/**
 * Moves the focus to the page's heading and scrolls to the top, unless Back or Forward has a position to restore. The
 * app changes pages without loading a document, so the browser does not do this for keyboards and screen readers.
 */
export function focusPageStart(): void {
  document.querySelector('h1')?.focus({ preventScroll: true });
  if (savedScrollPosition() === undefined) scrollTo(0, 0);
}

/** Saves the scroll position in the current history entry. Call it before leaving a view. */
export function saveScrollPosition(): void {
  history.replaceState({ scrollY }, '');
}

/**
 * Scrolls to the saved position after Back or Forward. The view fetches its content first, so this tries on each frame
 * until the page is tall enough, the time is up, or the user has gone elsewhere.
 */
export function restoreScrollPosition(): void {
  const position = savedScrollPosition();
  const address = location.href;
  const giveUpAt = performance.now() + MAX_WAIT_MS;
  const tryToScroll = (): void => {
    if (position === undefined || location.href !== address) return;
    if (document.documentElement.scrollHeight - innerHeight >= position || performance.now() > giveUpAt) {
      scrollTo(0, position);
      history.replaceState(null, '');
    } else requestAnimationFrame(tryToScroll);
  };
  requestAnimationFrame(tryToScroll);
}

function savedScrollPosition(): number | undefined {
  return (history.state as { scrollY: number } | null)?.scrollY;
}
