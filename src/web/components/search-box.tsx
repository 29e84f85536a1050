import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { navigate, useLocation, withQuery } from '../state/location.js';

/** How long the user must stop typing before the search runs. */
const DEBOUNCE_MS = 150;

/**
 * A search field that writes its text to the URL's `q` parameter. Only the start of a search adds an entry to the
 * browser's history, so Back leaves the whole search instead of undoing one letter.
 */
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
  // This is the text that has not reached the URL yet. It is undefined while the URL is up to date.
  const [typed, setTyped] = useState<string>();
  const applySearch = (): void => {
    if (typed === undefined) return;
    if (typed !== q) navigate(withQuery({ q: typed, offset: null }), q !== '');
    setTyped((latest) => (latest === typed ? undefined : latest));
  };
  useEffect(() => {
    const timer = setTimeout(applySearch, DEBOUNCE_MS);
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
        onBlur={applySearch}
        onInput={(event) => setTyped(event.currentTarget.value)}
      />
    </div>
  );
}
