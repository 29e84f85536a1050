import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { About } from '../../http/api/browse.js';
import { useEvent } from './event.js';

const NAME = 'sdmx-gateway-token';

/** The token is kept for this tab only, and goes nowhere but into the Authorization header. */
export function currentToken(): string | undefined {
  return sessionStorage.getItem(NAME) ?? undefined;
}

export function setToken(token: string | undefined): void {
  if (token === undefined) sessionStorage.removeItem(NAME);
  else sessionStorage.setItem(NAME, token);
  dispatchEvent(new Event(NAME));
}

export function useToken(): string | undefined {
  useEvent(NAME);
  return currentToken();
}

export const AboutContext = createContext<About | undefined>(undefined);

export function useAbout(): About {
  return useContext(AboutContext)!;
}
