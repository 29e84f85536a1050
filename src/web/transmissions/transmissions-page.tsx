import type { VNode } from 'preact';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import type { Receipt } from '../../model/transmissions/receipt.js';
import { Link } from '../parts/link.js';
import { Page } from '../parts/page.js';
import { Select } from '../parts/select.js';
import { ForSenders } from '../parts/sign-in.js';
import { Empty, Loaded } from '../parts/states.js';
import { navigate, url, useLocation, withQuery } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { ReceiptTable } from './receipt.js';

export function TransmissionsPage(): VNode {
  return (
    <Page title="Transmissions" lead="The receipt of every file that has been sent, newest first.">
      <ForSenders>
        <Receipts />
      </ForSenders>
    </Page>
  );
}

function Receipts(): VNode {
  const { status, flow, before } = useLocation().query;
  const flows = useJson<{ flows: FlowEntry[] }>('/api/flows').value?.flows ?? [];
  const filter = (name: string) => (value: string) => navigate(withQuery({ [name]: value, before: null }));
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
          onChange={filter('status')}
        />
        <Select
          label="Flow"
          value={flow}
          options={[['', 'All'], ...flows.map(({ id }) => [id, id] as const)]}
          onChange={filter('flow')}
        />
      </div>
      <Loaded
        keep
        from={useJson<{ transmissions: Receipt[]; next: string | null }>(
          url('/api/transmissions', { status, flow, before, limit: 25 }),
        )}
      >
        {({ transmissions, next }) =>
          transmissions.length === 0 ? (
            <Empty>
              {status || flow || before ? (
                <>
                  No receipt fits. <Link to="/transmissions">Show all</Link>.
                </>
              ) : (
                <>
                  Nothing has been sent yet. <Link to="/transmit">Transmit a file</Link>.
                </>
              )}
            </Empty>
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
      </Loaded>
    </div>
  );
}
