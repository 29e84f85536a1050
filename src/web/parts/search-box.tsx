import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { navigate, useLocation, withQuery } from '../state/location.js';

const PAUSE_MS = 150;

/** Keeps `q` in the address up with what is typed. Back leaves the whole search, and not one letter. */
export function SearchBox({
  label,
  placeholder,
  large = false,
}: {
  label: string;
  placeholder: string;
  large?: boolean;
}): VNode {
  const { q = '' } = useLocation().query;
  const [typed, setTyped] = useState<string>();
  const settle = (): void => {
    if (typed === undefined) return;
    if (typed !== q) navigate(withQuery({ q: typed, offset: null }), q !== '');
    setTyped((now) => (now === typed ? undefined : now));
  };
  useEffect(() => {
    const timer = setTimeout(settle, PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  return (
    <div role="search" class={large ? 'search large' : 'search'}>
      <input
        type="search"
        aria-label={label}
        placeholder={placeholder}
        spellcheck={false}
        autocomplete="off"
        value={typed ?? q}
        onBlur={settle}
        onInput={(event) => setTyped(event.currentTarget.value)}
      />
    </div>
  );
}
