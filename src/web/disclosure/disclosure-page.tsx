import type { VNode } from 'preact';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import type { DisclosureAudit, DisclosureRow, DisclosureTerm } from '../../model/transmissions/disclosure.js';
import { Badge, EmptyState, ResourceView } from '../components/feedback.js';
import { Link } from '../components/link.js';
import { Page, Section } from '../components/page.js';
import { Select } from '../components/select.js';
import { SendersOnly } from '../components/sign-in.js';
import { Pager, Table, useOffset } from '../components/table.js';
import { buildUrl, dataPath, encodeSegment, navigate, useLocation, withQuery } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { formatCount, formatDateTime, formatNumber } from '../text.js';

const PAGE_SIZE = 25;

const READERS = [
  ['', 'All readers'],
  ['public', 'The public'],
  ['consumer', 'Consumers'],
] as const;

const KIND_NAMES: Readonly<Record<DisclosureRow['kind'], string>> = {
  value: 'The value, from what is served now',
  'already-disclosed': 'The value, from copies of what was served',
  change: 'Only the size of a revision',
};

const MODE_TEXTS: Readonly<Record<DisclosureAudit['suppression'], string>> = {
  apply: 'The gateway hides secondary cells in this flow.',
  warn: 'In this flow the gateway only warns senders, and hides no secondary cells.',
  off: 'Secondary suppression is off in this flow.',
};

/** The section of the compiler's desk that leads to the audit of each flow with a family file. */
export function DisclosureLinks({ flows }: { flows: readonly FlowEntry[] }): VNode {
  return (
    <Section title="Confidentiality">
      <div class="row">
        {flows.map(({ ref }) => (
          <Link to={`/disclosure/${encodeSegment(ref)}`}>Audit of {ref}</Link>
        ))}
        <span class="muted">Lists the hidden values that a reader can work out from served ones.</span>
      </div>
    </Section>
  );
}

/** The page on which a compiler sees which hidden values of a flow a reader can work out, and how. */
export function DisclosurePage({ name }: { name: string }): VNode {
  return (
    <Page
      title={`Confidentiality audit of ${name}`}
      breadcrumb={<Link to="/status">Desk</Link>}
      lead="The hidden values that follow exactly from what the gateway serves, or ever has served."
    >
      <SendersOnly>
        <AuditSections name={name} />
      </SendersOnly>
    </Page>
  );
}

function AuditSections({ name }: { name: string }): VNode {
  const { reader } = useLocation().query;
  const audit = useJson<DisclosureAudit>(buildUrl(`/api/flows/${encodeSegment(name)}/disclosure`, { reader }));
  // An account's name can only come from the address, and is then offered too.
  const isAccount = reader !== undefined && !READERS.some(([value]) => value === reader);
  return (
    <div class="stack">
      <div class="row">
        <Select
          label="Reader"
          value={reader}
          options={isAccount ? [...READERS, [reader, reader]] : READERS}
          onChange={(value) => navigate(withQuery({ reader: value || null, offset: null }))}
        />
      </div>
      <ResourceView resource={audit}>
        {(result) => (
          <>
            <p role="status">
              <Badge tone={result.recoverable > 0 ? 'bad' : 'good'}>
                {result.recoverable > 0 ? 'exposed' : 'safe'}
              </Badge>{' '}
              {result.recoverable > 0 ? formatCount(result.recoverable, 'hidden value') : 'No hidden value'} can be
              worked out. {MODE_TEXTS[result.suppression]}
            </p>
            {result.rows.length > 0 && <ExposedValues audit={result} name={name} />}
            <HiddenCells audit={result} />
          </>
        )}
      </ResourceView>
    </div>
  );
}

function ExposedValues({ audit: { rows }, name }: { audit: DisclosureAudit; name: string }): VNode {
  const offset = useOffset();
  return (
    <Section title="What can be worked out">
      <Table label="What can be worked out" columns={['Series', 'Period', 'Reader', 'What follows', 'From']}>
        {rows.slice(offset, offset + PAGE_SIZE).map(({ key, period, reader, kind, terms }) => (
          <tr>
            <td>
              <Link to={dataPath(name, key)}>
                <code>{key}</code>
              </Link>
            </td>
            <td class="whole">{period}</td>
            <td>{reader}</td>
            <td>{KIND_NAMES[kind]}</td>
            <td>{terms.map(renderTerm)}</td>
          </tr>
        ))}
      </Table>
      <Pager offset={offset} size={PAGE_SIZE} total={rows.length} />
    </Section>
  );
}

function renderTerm({ flow, key, period, factor, vintage }: DisclosureTerm): VNode {
  const size = factor === null || Math.abs(factor) === 1 ? '' : `${Math.abs(factor)} × `;
  const sign = factor !== null && (factor < 0 ? '− ' : '+ ');
  return (
    <div class="whole">
      {sign}
      {size}
      <code>
        {flow}.{key}
      </code>{' '}
      {period} <span class="muted">{vintage ? formatDateTime(vintage) : 'not reported'}</span>
    </div>
  );
}

function HiddenCells({ audit: { summary } }: { audit: DisclosureAudit }): VNode {
  return (
    <Section title="Hidden values by area">
      {summary.length === 0 ? (
        <EmptyState>No value of this flow is hidden.</EmptyState>
      ) : (
        <Table label="Hidden values by area" columns={['Area', '>Primary', '>Secondary', '>Derived']}>
          {summary.map(({ area, primary, secondary, derived }) => (
            <tr>
              <td>{area ?? 'All'}</td>
              {[primary, secondary, derived].map((count) => (
                <td class="number">{formatNumber(count)}</td>
              ))}
            </tr>
          ))}
        </Table>
      )}
    </Section>
  );
}
