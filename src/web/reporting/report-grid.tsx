import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Report } from '../../gateway/reporting/status.js';
import { Badge, EmptyState, ResourceView, type Tone } from '../components/feedback.js';
import { Link } from '../components/link.js';
import { Table } from '../components/table.js';
import { buildUrl, dataPath, useLocation, withQuery } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { formatCount, formatDateTime, formatNumber } from '../text.js';

/** An entry of `/api/calendar`: when the report for a period is due, and when its production cycle ends. */
export type Deadline = Readonly<
  Record<'flow' | 'freq' | 'period' | 'deadline' | 'deadlineAt' | 'cycleEnd' | 'cycleEndAt', string>
>;

/** The number of periods that the grid shows. */
const PERIOD_COUNT = 6;
/** The greatest number of missing series that are listed for one report. */
const MAX_MISSING = 50;
const STATE_TONES: Readonly<Record<Report['state'], Tone>> = {
  complete: 'good',
  incomplete: 'warn',
  overdue: 'bad',
  due: 'plain',
};

/**
 * Shows who has reported for one flow and frequency, with a row for each reporter and a column for each of the latest
 * periods. `deadlines` is the calendar of that flow and frequency, oldest first.
 */
export function ReportGrid({ flow, deadlines }: { flow: string; deadlines: readonly Deadline[] }): VNode {
  return (
    <ResourceView resource={useJson<{ reports: Report[] }>(buildUrl('/api/status', { flow, maxMissing: '0' }))}>
      {({ reports }) => {
        // A request without a period returns the current reports. Their period is the grid's newest column.
        const index = deadlines.findIndex(({ period }) => reports.some((report) => report.period === period));
        if (index < 0)
          return (
            <EmptyState>
              No account reports to {flow}. The operator adds one with <code>sdmx-gateway accounts add</code>.
            </EmptyState>
          );
        const periods = deadlines.slice(Math.max(0, index + 1 - PERIOD_COUNT), index + 1).reverse();
        return (
          <ReportTable
            flow={flow}
            periods={periods}
            current={reports.filter(({ period }) => period === periods[0]!.period)}
          />
        );
      }}
    </ResourceView>
  );
}

/**
 * The table of reports. `periods` are its columns, newest first, and `current` has the reports of the first column. The
 * other columns are fetched one after another, so the table of a large flow fills in from the newest period.
 */
function ReportTable({
  flow,
  periods,
  current,
}: {
  flow: string;
  periods: readonly Deadline[];
  current: readonly Report[];
}): VNode {
  const [columns, setColumns] = useState([current]);
  const next = useJson<{ reports: Report[] }>(
    periods[columns.length] &&
      buildUrl('/api/status', { flow, period: periods[columns.length]!.period, maxMissing: '0' }),
  );
  useLayoutEffect(() => void (next.value && setColumns([...columns, next.value.reports])), [next.value]);
  const { reporter, period } = useLocation().query;
  const openedReport = columns.flat().find((report) => report.reporter === reporter && report.period === period);
  const headings = periods.map((entry) => (
    <th scope="col" class="whole">
      {entry.period}
      <div class="muted">due {formatDateTime(entry.deadline)}</div>
    </th>
  ));
  return (
    <div class="stack" aria-busy={next.isLoading ? 'true' : undefined} data-undimmed>
      {openedReport && <MissingSeries report={openedReport} />}
      <Table label="Reporters against periods" class="grid" columns={['Reporter', ...headings]}>
        {current.map(({ reporter: name }) => (
          <tr>
            <th scope="row" class="whole">
              {name}
            </th>
            {periods.map((_, index) => (
              <td>{renderCell(columns[index]?.find((report) => report.reporter === name))}</td>
            ))}
          </tr>
        ))}
      </Table>
      {next.error && <ResourceView resource={next}>{() => null}</ResourceView>}
    </div>
  );
}

/** Lists the expected series that a reporter has not yet sent for a period. */
function MissingSeries({ report: { flow, reporter, period, missingCount, expected } }: { report: Report }): VNode {
  const listing = useJson<{ reports: Report[] }>(buildUrl('/api/status', { flow, period, maxMissing: MAX_MISSING }));
  return (
    <div class="notice warn" role="status">
      <p>
        <strong>{reporter}</strong> still owes {formatNumber(missingCount)} of{' '}
        {formatCount(expected, 'series', 'series')} for {period}.{' '}
        <Link to={withQuery({ reporter: null, period: null })}>Close</Link>
      </p>
      <ResourceView resource={listing}>
        {({ reports }) => (
          <ul class="plain">
            {reports
              .find((entry) => entry.reporter === reporter)
              ?.missing.map((key) => (
                <li>
                  <Link to={dataPath(flow, key)}>
                    <code>{key}</code>
                  </Link>
                </li>
              ))}
          </ul>
        )}
      </ResourceView>
      {missingCount > MAX_MISSING && (
        <p>
          These are the first {MAX_MISSING}. <code>/api/status</code> lists them all.
        </p>
      )}
    </div>
  );
}

/** Renders a report's state as a badge, which links to the missing series if there are any. */
function renderCell(report: Report | undefined): VNode {
  if (!report) return <span class="muted">…</span>;
  const { state, late, missingCount, reporter, period } = report;
  if (report.embargo && state !== 'complete')
    return <Badge tone="info">under embargo until {formatDateTime(report.embargo)}</Badge>;
  if (report.isFirst && (state === 'overdue' || state === 'due')) return <Badge tone="plain">none so far</Badge>;
  const badge = (
    <Badge tone={state === 'complete' && late ? 'info' : STATE_TONES[state]}>
      {state}
      {late && state !== 'overdue' && ', late'}
    </Badge>
  );
  return missingCount === 0 ? (
    badge
  ) : (
    <Link to={withQuery({ reporter, period })}>
      {badge}
      <span class="unseen">
        : {reporter} owes {formatCount(missingCount, 'series', 'series')} for {period}
      </span>
    </Link>
  );
}
