import type { ComponentChildren, VNode } from 'preact';
import type { About } from '../../http/api/browse.js';
import { currentToken, setToken } from '../state/session.js';
import { Link } from './link.js';
import { SignIn } from './sign-in.js';

const SECTIONS = [
  { to: '/', name: 'Data', covers: ['', 'data', 'flows'] },
  { to: '/codelists', name: 'Codelists', covers: ['codelists'] },
  { to: '/transmit', name: 'Transmit', covers: ['transmit'] },
  { to: '/transmissions', name: 'Transmissions', covers: ['transmissions'] },
  { to: '/status', name: 'Desk', covers: ['status'] },
];

/** What stands round every page. */
export function Frame({
  about,
  section,
  children,
}: {
  about?: About;
  section: string;
  children: ComponentChildren;
}): VNode {
  const caller = about?.caller;
  return (
    <div class="frame">
      <a class="skip" href="#content">
        Skip to the content
      </a>
      <header>
        <div class="bar">
          <Link to="/" class="brand">
            <img src="/assets/icon.svg" alt="" width="24" height="24" />
            SDMX gateway
          </Link>
          <nav aria-label="Sections">
            {SECTIONS.map(({ to, name, covers }) => (
              <Link to={to} aria-current={covers.includes(section) ? 'page' : undefined}>
                {name}
              </Link>
            ))}
          </nav>
          <div class="account">
            {caller && caller.role !== 'public' && (
              <span>
                {caller.name}
                {caller.name !== caller.role && <small> {caller.role}</small>}
              </span>
            )}
            {currentToken() ? <button onClick={() => setToken(undefined)}>Sign out</button> : <SignIn />}
          </div>
        </div>
      </header>
      <main id="content" tabIndex={-1}>
        {children}
      </main>
      <footer>
        sdmx-gateway {about?.release} · Times are Frankfurt's · <a href="/openapi.json">API description</a>
      </footer>
    </div>
  );
}
