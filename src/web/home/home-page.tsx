import type { VNode } from 'preact';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import { ResourceView } from '../components/feedback.js';
import { Link } from '../components/link.js';
import { Page, Section } from '../components/page.js';
import { SearchBox } from '../components/search-box.js';
import { ComingPublications } from '../publications/coming-publications.js';
import { dataPath, encodeSegment, useLocation } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { useAbout } from '../state/session.js';
import { formatDateTime, formatNumber, formatPeriodRange } from '../text.js';
import { ResultList } from './result-list.js';

/** The start page. It has a search field, and below that the search results or else the list of flows. */
export function HomePage(): VNode {
  const q = useLocation().query.q?.trim();
  return (
    <Page title="Data" lead="Search the codes, their names and the series, or paste a series key to see what it means.">
      <SearchBox large label="Search codes, names and series" placeholder="A code, a name or a series key" />
      {q ? <ResultList text={q} /> : <FlowCards />}
      {!q && <ComingPublications />}
    </Page>
  );
}

/** A card for each flow. It shows the flow's size and last update if the caller can see any of its data. */
function FlowCards(): VNode {
  const { mayReadData } = useAbout();
  return (
    <Section title="Flows" aside={!mayReadData && 'Sign in to see their data.'}>
      <ResourceView resource={useJson<{ flows: FlowEntry[] }>('/api/flows')}>
        {({ flows }) => (
          <ul class="cards">
            {flows.map(({ ref, id, name, size, updatedAt }) => (
              <li class="card stack">
                <h3>
                  <Link to={size?.series === 0 ? `/flows/${encodeSegment(ref)}` : dataPath(ref)}>{name}</Link>{' '}
                  <code>{id}</code>
                </h3>
                {size?.series === 0 && <p class="muted">No data have been transmitted yet.</p>}
                {size && updatedAt && (
                  <dl class="facts">
                    <div>
                      <dt>Series</dt>
                      <dd>{formatNumber(size.series)}</dd>
                    </div>
                    <div>
                      <dt>Observations</dt>
                      <dd>{formatNumber(size.observations)}</dd>
                    </div>
                    <div>
                      <dt>Periods</dt>
                      <dd>{formatPeriodRange(size.first, size.last)}</dd>
                    </div>
                    <div>
                      <dt>Last update</dt>
                      <dd>{formatDateTime(updatedAt)}</dd>
                    </div>
                  </dl>
                )}
                <p class="last">
                  <Link to={`/flows/${encodeSegment(ref)}`} aria-label={`Structure and rules of ${id}`}>
                    Structure and rules
                  </Link>
                </p>
              </li>
            ))}
          </ul>
        )}
      </ResourceView>
    </Section>
  );
}
