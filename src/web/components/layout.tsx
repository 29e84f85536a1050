import type { ComponentChildren, VNode } from 'preact';
import type { About } from '../../http/api/browse.js';
import { currentToken, setToken } from '../state/session.js';
import { Link } from './link.js';
import { SignIn } from './sign-in.js';

/** The links of the navigation bar. A link is marked as current if the URL's first segment is in its `segments`. */
const SECTIONS = [
  { to: '/', name: 'Data', segments: ['', 'data', 'flows'] },
  { to: '/codelists', name: 'Codelists', segments: ['codelists'] },
  { to: '/transmit', name: 'Transmit', segments: ['transmit'] },
  { to: '/transmissions', name: 'Transmissions', segments: ['transmissions'] },
  { to: '/status', name: 'Desk', segments: ['status'] },
];

/** The header, navigation and footer around every page. `section` is the first segment of the URL's path. */
export function Layout({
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
            {SECTIONS.map(({ to, name, segments }) => (
              <Link to={to} aria-current={segments.includes(section) ? 'page' : undefined}>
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
