import type { VNode } from 'preact';
import type { About } from '../http/api/browse.js';
import { CodelistPage } from './codelists/codelist-page.js';
import { CodelistsPage } from './codelists/codelists-page.js';
import { DataPage } from './data/data-page.js';
import { StatusPage } from './desk/status-page.js';
import { FlowPage } from './flows/flow-page.js';
import { HomePage } from './home/home-page.js';
import { Frame } from './parts/frame.js';
import { Link } from './parts/link.js';
import { Page } from './parts/page.js';
import { Empty, Loaded } from './parts/states.js';
import { useLocation } from './state/location.js';
import { useJson } from './state/resource.js';
import { AboutContext, useToken } from './state/session.js';
import { ReceiptPage } from './transmissions/receipt-page.js';
import { TransmissionsPage } from './transmissions/transmissions-page.js';
import { TransmitPage } from './transmissions/transmit-page.js';

/** By the first segment of the path. Each page gets the others. */
const PAGES: Readonly<Record<string, (...segments: string[]) => VNode | undefined>> = {
  '': () => <HomePage />,
  codelists: (ref) => (ref ? <CodelistPage name={ref} /> : <CodelistsPage />),
  flows: (ref) => (ref ? <FlowPage name={ref} /> : undefined),
  data: (ref, key = '') => (ref ? <DataPage name={ref} seriesKey={key === 'all' ? '' : key} /> : undefined),
  transmit: () => <TransmitPage />,
  transmissions: (id) => (id ? <ReceiptPage id={id} /> : <TransmissionsPage />),
  status: () => <StatusPage />,
};

export function App(): VNode {
  const token = useToken();
  // Nothing that one caller has seen may stay on the page for the next.
  return <Session key={token ?? ''} />;
}

function Session(): VNode {
  const about = useJson<About>('/api/about');
  const [first = '', ...rest] = useLocation().segments;
  const page = Object.hasOwn(PAGES, first) ? PAGES[first]!(...rest) : undefined;
  return (
    <Frame about={about.value} section={first}>
      <Loaded from={about}>
        {(value) => (
          <AboutContext.Provider value={value} key={`${first}/${rest[0]}`}>
            {page ?? (
              <Page title="No such page">
                <Empty>
                  This address leads nowhere. <Link to="/">Go to the start page</Link>.
                </Empty>
              </Page>
            )}
          </AboutContext.Provider>
        )}
      </Loaded>
    </Frame>
  );
}
