import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import type { QualityFinding } from '../../model/transmissions/quality-finding.js';
import { EmptyState, ResourceView } from '../components/feedback.js';
import { Link } from '../components/link.js';
import { Section } from '../components/page.js';
import { buildUrl, useLocation, withQuery } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { formatCount } from '../text.js';
import { FindingCard } from './finding-card.js';

const PAGE_SIZE = 10;

/**
 * Lists the open quality findings. With `transmission`, it lists that transmission's findings in any status instead,
 * and renders nothing if there are none.
 */
export function QualityFindingsSection({ transmission }: { transmission?: number }): VNode | null {
  const { before } = useLocation().query;
  const resource = useJson<{ findings: QualityFinding[]; total: number; next: string | null }>(
    buildUrl('/api/findings', { transmission, status: transmission ? 'all' : null, before, limit: PAGE_SIZE }),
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
      aside={total ? formatCount(total, 'finding') : undefined}
    >
      <p class="unseen" role="status">
        {hasChanged && !resource.isLoading && 'Your answer is saved.'}
      </p>
      <ResourceView keepPrevious resource={resource}>
        {({ findings, next }) => (
          <div class="stack">
            {total === 0 && <EmptyState>The quality checks have no open finding.</EmptyState>}
            <ul class="plain stack">
              {findings.map((finding, index) => (
                <FindingCard
                  key={finding.id}
                  finding={finding}
                  flow={flows?.find(({ id, isFamily }) => isFamily && id === finding.flow)}
                  isExpandedByDefault={index === 0 && transmission !== undefined}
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
      </ResourceView>
    </Section>
  );
}
