import type { VNode } from 'preact';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import { Link } from '../parts/link.js';
import { Page, Section } from '../parts/page.js';
import { SearchBox } from '../parts/search-box.js';
import { Loaded } from '../parts/states.js';
import { dataPath, segment, useLocation } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { useAbout } from '../state/session.js';
import { figure, moment, span } from '../text.js';
import { Results } from './results.js';

export function HomePage(): VNode {
  const q = useLocation().query.q?.trim();
  return (
    <Page title="Data" lead="Search the codes, their names and the series, or paste a series key to see what it means.">
      <SearchBox large label="Search codes, names and series" placeholder="A code, a name or a series key" />
      {q ? <Results text={q} /> : <Flows />}
    </Page>
  );
}

function Flows(): VNode {
  const { mayReadData } = useAbout();
  return (
    <Section title="Flows" aside={!mayReadData && 'Sign in to see their data.'}>
      <Loaded from={useJson<{ flows: FlowEntry[] }>('/api/flows')}>
        {({ flows }) => (
          <ul class="cards">
            {flows.map(({ ref, id, name, size, updatedAt }) => (
              <li class="card stack">
                <h3>
                  <Link to={size?.series === 0 ? `/flows/${segment(ref)}` : dataPath(ref)}>{name}</Link>{' '}
                  <code>{id}</code>
                </h3>
                {size?.series === 0 && <p class="muted">No data have been transmitted yet.</p>}
                {size && updatedAt && (
                  <dl class="facts">
                    <div>
                      <dt>Series</dt>
                      <dd>{figure(size.series)}</dd>
                    </div>
                    <div>
                      <dt>Observations</dt>
                      <dd>{figure(size.observations)}</dd>
                    </div>
                    <div>
                      <dt>Periods</dt>
                      <dd>{span(size.first, size.last)}</dd>
                    </div>
                    <div>
                      <dt>Last update</dt>
                      <dd>{moment(updatedAt)}</dd>
                    </div>
                  </dl>
                )}
                <p class="last">
                  <Link to={`/flows/${segment(ref)}`} aria-label={`Structure and rules of ${id}`}>
                    Structure and rules
                  </Link>
                </p>
              </li>
            ))}
          </ul>
        )}
      </Loaded>
    </Section>
  );
}
