import { useLayoutEffect, useState } from 'preact/hooks';

/** Draws a component again whenever an event comes. */
export function useEvent(type: string, target: EventTarget = window): number {
  const [count, setCount] = useState(0);
  useLayoutEffect(() => {
    const listener = (): void => setCount((earlier) => earlier + 1);
    target.addEventListener(type, listener);
    return () => target.removeEventListener(type, listener);
  }, [type, target]);
  return count;
}
