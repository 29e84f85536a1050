import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import type { QualityFinding } from '../../model/transmissions/quality-finding.js';
import { Link } from '../parts/link.js';
import { Section } from '../parts/page.js';
import { Empty, Loaded } from '../parts/states.js';
import { url, useLocation, withQuery } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { counted } from '../text.js';
import { Finding } from './finding.js';

const SIZE = 10;

/** The open findings of the quality checks, or all that one transmission has brought. */
export function Findings({ transmission }: { transmission?: number }): VNode | null {
  const { before } = useLocation().query;
  const resource = useJson<{ findings: QualityFinding[]; total: number; next: string | null }>(
    url('/api/findings', { transmission, status: transmission ? 'all' : null, before, limit: SIZE }),
  );
  const flows = useJson<{ flows: FlowEntry[] }>('/api/flows').value?.flows;
  const [hasChanged, setChanged] = useState(false);
  const onChanged = (): void => {
    setChanged(true);
    resource.reload();
  };
  const total = resource.value?.total;
  if (transmission && !total && !resource.error) return null;
  return (
    <Section
      title={transmission ? 'To correct or explain' : 'Open findings'}
      aside={total ? counted(total, 'finding') : undefined}
    >
      <p class="unseen" role="status">
        {hasChanged && !resource.isLoading && 'Your answer is saved.'}
      </p>
      <Loaded keep from={resource}>
        {({ findings, next }) => (
          <div class="stack">
            {total === 0 && <Empty>The quality checks have no open finding.</Empty>}
            <ul class="plain stack">
              {findings.map((finding, at) => (
                <Finding
                  key={finding.id}
                  finding={finding}
                  flow={flows?.find(({ id, isFamily }) => isFamily && id === finding.flow)}
                  isFirst={at === 0 && transmission !== undefined}
                  onChanged={onChanged}
                />
              ))}
            </ul>
            {(before ?? next) && (
              <div class="pager">
                {before && <Link to={withQuery({ before: null })}>Newest</Link>}
                {next && <Link to={withQuery({ before: findings.at(-1)!.id })}>Older</Link>}
              </div>
            )}
          </div>
        )}
      </Loaded>
    </Section>
  );
}
