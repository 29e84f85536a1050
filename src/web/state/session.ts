import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { About } from '../../http/api/browse.js';
import { useEvent } from './event.js';

/** The token's key in the session storage, and the name of the event that tells of a new token. */
const TOKEN_KEY = 'sdmx-gateway-token';

/** Returns the caller's token. It is stored for this tab only, and is sent only in the Authorization header. */
export function currentToken(): string | undefined {
  return sessionStorage.getItem(TOKEN_KEY) ?? undefined;
}

/** Signs in with a token, or signs out if the token is undefined. */
export function setToken(token: string | undefined): void {
  if (token === undefined) sessionStorage.removeItem(TOKEN_KEY);
  else sessionStorage.setItem(TOKEN_KEY, token);
  dispatchEvent(new Event(TOKEN_KEY));
}

/** Returns the caller's token, and renders the component again when the user signs in or out. */
export function useToken(): string | undefined {
  useEvent(TOKEN_KEY);
  return currentToken();
}

/** Passes the response of `/api/about` to all pages. */
export const AboutContext = createContext<About | undefined>(undefined);

/** Returns who the caller is and what the gateway offers. A page is rendered only once that has loaded. */
export function useAbout(): About {
  return useContext(AboutContext)!;
}
