import type { VNode } from 'preact';
import type { About } from '../http/api/browse.js';
import { CodelistPage } from './codelists/codelist-page.js';
import { CodelistsPage } from './codelists/codelists-page.js';
import { EmptyState, ResourceView } from './components/feedback.js';
import { Layout } from './components/layout.js';
import { Link } from './components/link.js';
import { Page } from './components/page.js';
import { DataPage } from './data/data-page.js';
import { DisclosurePage } from './disclosure/disclosure-page.js';
import { FlowPage } from './flows/flow-page.js';
import { HomePage } from './home/home-page.js';
import { StatusPage } from './reporting/status-page.js';
import { useLocation } from './state/location.js';
import { useJson } from './state/resource.js';
import { AboutContext, useToken } from './state/session.js';
import { ReceiptPage } from './transmissions/receipt-page.js';
import { TransmissionsPage } from './transmissions/transmissions-page.js';
import { TransmitPage } from './transmissions/transmit-page.js';

/**
 * The pages, by the first segment of the URL's path. Each function gets the remaining segments, and returns undefined
 * if they name no page.
 */
const PAGES: Readonly<Record<string, (...segments: string[]) => VNode | undefined>> = {
  '': () => <HomePage />,
  codelists: (ref) => (ref ? <CodelistPage name={ref} /> : <CodelistsPage />),
  flows: (ref) => (ref ? <FlowPage name={ref} /> : undefined),
  data: (ref, key = '') => (ref ? <DataPage name={ref} seriesKey={key === 'all' ? '' : key} /> : undefined),
  transmit: () => <TransmitPage />,
  transmissions: (id) => (id ? <ReceiptPage id={id} /> : <TransmissionsPage />),
  status: () => <StatusPage />,
  disclosure: (ref) => (ref ? <DisclosurePage name={ref} /> : undefined),
};

/** The root component of the web app. */
export function App(): VNode {
  const token = useToken();
  // The key discards all state when the token changes, so that one caller's data are never shown to the next.
  return <Session key={token ?? ''} />;
}

/** Asks the gateway who the caller is, and then shows the page that the URL names. */
function Session(): VNode {
  const about = useJson<About>('/api/about');
  const [section = '', ...rest] = useLocation().segments;
  const page = Object.hasOwn(PAGES, section) ? PAGES[section]!(...rest) : undefined;
  return (
    <Layout about={about.value} section={section}>
      <ResourceView resource={about}>
        {(value) => (
          <AboutContext.Provider value={value} key={`${section}/${rest[0]}`}>
            {page ?? (
              <Page title="No such page">
                <EmptyState>
                  This address leads nowhere. <Link to="/">Go to the start page</Link>.
                </EmptyState>
              </Page>
            )}
          </AboutContext.Provider>
        )}
      </ResourceView>
    </Layout>
  );
}
