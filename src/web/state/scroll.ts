/** How long Back waits for a page to be as long as it was. */
const PATIENCE_MS = 3000;

/** No document is loaded, so the window, the keyboard and screen readers are taken to a new page by hand. */
export function startOver(): void {
  document.querySelector('h1')?.focus({ preventScroll: true });
  if (placeLeft() === undefined) scrollTo(0, 0);
}

/** Before a view is left. */
export function keepPlace(): void {
  history.replaceState({ scrollY }, '');
}

/** After Back or Forward, once the view has its content. */
export function returnToPlace(): void {
  const [place, address, until] = [placeLeft(), location.href, performance.now() + PATIENCE_MS];
  const attempt = (): void => {
    if (place === undefined || location.href !== address) return;
    if (document.documentElement.scrollHeight - innerHeight >= place || performance.now() > until) {
      scrollTo(0, place);
      history.replaceState(null, '');
    } else requestAnimationFrame(attempt);
  };
  requestAnimationFrame(attempt);
}

function placeLeft(): number | undefined {
  return (history.state as { scrollY: number } | null)?.scrollY;
}
