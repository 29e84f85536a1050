import { useEvent } from './event.js';
import { saveScrollPosition } from './scroll.js';

/** The parameters of a URL's query, by name. A parameter with a list is repeated. */
export type Query = Readonly<Record<string, string | readonly string[] | number | null | undefined>>;

/** Adds a query to a path. It leaves out the parameters that are null, undefined, empty or the number 0. */
export function buildUrl(path: string, query: Query = {}): string {
  const pairs = Object.entries(query).flatMap(([name, value]) =>
    [value].flat().flatMap((item) => (item ? [[name, String(item)]] : [])),
  );
  return pairs.length > 0 ? `${path}?${new URLSearchParams(pairs).toString().replaceAll('%2C', ',')}` : path;
}

/** Encodes one segment of a path. The `+` of series keys and the `,` of artefact references stay readable. */
export function encodeSegment(text: string): string {
  return encodeURIComponent(text).replaceAll('%2B', '+').replaceAll('%2C', ',');
}

/** Returns the path of the data page for a flow and a series key. The key may be partial. */
export function dataPath(flow: string, key = '', query: Query = {}): string {
  // Trailing dots are dropped, because a browser would take a key such as `..` for the parent folder.
  const trimmed = key.replace(/\.+$/, '');
  return buildUrl(`/data/${encodeSegment(flow)}${trimmed && `/${encodeSegment(trimmed)}`}`, query);
}

/** Returns the path of a codelist's page. `q` is a text to search its codes for. */
export function codelistPath(ref: string, q?: string): string {
  return buildUrl(`/codelists/${encodeSegment(ref)}`, { q });
}

/**
 * Shows another view without loading a document. With `replace`, the new view takes the place of the current one in the
 * browser's history, so that Back does not stop at each letter of a search, for example.
 */
export function navigate(to: string, replace = false): void {
  if (!replace) saveScrollPosition();
  history[replace ? 'replaceState' : 'pushState'](null, '', to);
  dispatchEvent(new PopStateEvent('popstate'));
}

/** Returns the current URL with some query parameters changed. A null value removes a parameter. */
export function withQuery(changes: Query): string {
  return buildUrl(location.pathname, { ...Object.fromEntries(new URLSearchParams(location.search)), ...changes });
}

/**
 * Returns the path segments and the query of the current URL, and renders the component again when they change. Views
 * keep their state in the URL, so that users can share them as links.
 */
export function useLocation(): { segments: string[]; query: Readonly<Record<string, string | undefined>> } {
  useEvent('popstate');
  return {
    segments: location.pathname.split('/').filter(Boolean).map(decodeURIComponent),
    query: Object.fromEntries(new URLSearchParams(location.search)),
  };
}
