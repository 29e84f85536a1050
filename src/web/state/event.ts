import { useLayoutEffect, useState } from 'preact/hooks';

/**
 * Renders the component again whenever `target` fires an event of this type. Returns the number of events so far, which
 * an effect can use as a dependency.
 */
export function useEvent(type: string, target: EventTarget = window): number {
  const [count, setCount] = useState(0);
  useLayoutEffect(() => {
    const listener = (): void => setCount((earlier) => earlier + 1);
    target.addEventListener(type, listener);
    return () => target.removeEventListener(type, listener);
  }, [type, target]);
  return count;
}
