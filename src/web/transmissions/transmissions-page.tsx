import type { VNode } from 'preact';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import type { Receipt } from '../../model/transmissions/receipt.js';
import { EmptyState, ResourceView } from '../components/feedback.js';
import { Link } from '../components/link.js';
import { Page } from '../components/page.js';
import { Select } from '../components/select.js';
import { SendersOnly } from '../components/sign-in.js';
import { buildUrl, navigate, useLocation, withQuery } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { ReceiptTable } from './receipt.js';

/** The list of the receipts that the caller may see, which can be filtered by status and flow. */
export function TransmissionsPage(): VNode {
  return (
    <Page title="Transmissions" lead="The receipt of every file that has been sent, newest first.">
      <SendersOnly>
        <ReceiptList />
      </SendersOnly>
    </Page>
  );
}

function ReceiptList(): VNode {
  const { status, flow, before } = useLocation().query;
  const flows = useJson<{ flows: FlowEntry[] }>('/api/flows').value?.flows ?? [];
  const filterBy = (name: string) => (value: string) => navigate(withQuery({ [name]: value, before: null }));
  return (
    <div class="stack">
      <div class="row">
        <Select
          label="Status"
          value={status}
          options={[
            ['', 'All'],
            ['accepted', 'Accepted'],
            ['held', 'Held'],
            ['rejected', 'Rejected'],
          ]}
          onChange={filterBy('status')}
        />
        <Select
          label="Flow"
          value={flow}
          options={[['', 'All'], ...flows.map(({ id }) => [id, id] as const)]}
          onChange={filterBy('flow')}
        />
      </div>
      <ResourceView
        keepPrevious
        resource={useJson<{ transmissions: Receipt[]; next: string | null }>(
          buildUrl('/api/transmissions', { status, flow, before, limit: 25 }),
        )}
      >
        {({ transmissions, next }) =>
          transmissions.length === 0 ? (
            <EmptyState>
              {status || flow || before ? (
                <>
                  No receipt fits. <Link to="/transmissions">Show all</Link>.
                </>
              ) : (
                <>
                  Nothing has been sent yet. <Link to="/transmit">Transmit a file</Link>.
                </>
              )}
            </EmptyState>
          ) : (
            <>
              <ReceiptTable label="Receipts" receipts={transmissions} />
              <div class="pager">
                {before && (
                  <Link class="button" to={withQuery({ before: null })}>
                    Newest
                  </Link>
                )}
                {next && (
                  <Link class="button" to={withQuery({ before: transmissions.at(-1)!.id })}>
                    Older
                  </Link>
                )}
              </div>
            </>
          )
        }
      </ResourceView>
    </div>
  );
}
