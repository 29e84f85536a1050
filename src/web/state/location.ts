import { useEvent } from './event.js';
import { keepPlace } from './scroll.js';

export type Query = Readonly<Record<string, string | number | null | undefined>>;

/** A path with a query, in which what is empty is left out. */
export function url(path: string, query: Query = {}): string {
  const pairs = Object.entries(query).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return pairs.length > 0 ? `${path}?${new URLSearchParams(pairs).toString().replaceAll('%2C', ',')}` : path;
}

/** A path segment. The signs that keys and references have stay readable. */
export function segment(text: string): string {
  return encodeURIComponent(text).replaceAll('%2B', '+').replaceAll('%2C', ',');
}

export function dataPath(flow: string, key = '', query: Query = {}): string {
  // Without its open end, a key is never dots alone, which a browser would take for a folder.
  const trimmed = key.replace(/\.+$/, '');
  return url(`/data/${segment(flow)}${trimmed && `/${segment(trimmed)}`}`, query);
}

export function codelistPath(ref: string, q?: string): string {
  return url(`/codelists/${segment(ref)}`, { q });
}

/** With `replace`, Back does not stop at the view that is left: that suits each letter of a search. */
export function navigate(to: string, replace = false): void {
  if (!replace) keepPlace();
  history[replace ? 'replaceState' : 'pushState'](null, '', to);
  dispatchEvent(new PopStateEvent('popstate'));
}

/** The address of this view with some of its query changed. */
export function withQuery(changes: Query): string {
  return url(location.pathname, { ...Object.fromEntries(new URLSearchParams(location.search)), ...changes });
}

/** The address is the whole state of a view, so that it can be shared. */
export function useLocation(): { segments: string[]; query: Readonly<Record<string, string | undefined>> } {
  useEvent('popstate');
  return {
    segments: location.pathname.split('/').filter(Boolean).map(decodeURIComponent),
    query: Object.fromEntries(new URLSearchParams(location.search)),
  };
}
