import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Report } from '../../gateway/reporting/status.js';
import { Link } from '../parts/link.js';
import { Badge, Empty, Loaded, type Tone } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { dataPath, url, useLocation, withQuery } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { counted, figure, moment } from '../text.js';

/** An entry of `/api/calendar`. */
export type Deadline = Readonly<
  Record<'flow' | 'freq' | 'period' | 'deadline' | 'deadlineAt' | 'cycleEnd' | 'cycleEndAt', string>
>;

const PERIODS = 6;
const MAX_MISSING = 50;
const TONES: Readonly<Record<Report['state'], Tone>> = {
  complete: 'good',
  incomplete: 'warn',
  overdue: 'bad',
  due: 'plain',
};

/** Reporters against the latest periods of one flow and frequency. */
export function ReportGrid({ flow, deadlines }: { flow: string; deadlines: readonly Deadline[] }): VNode {
  return (
    <Loaded from={useJson<{ reports: Report[] }>(url('/api/status', { flow, maxMissing: '0' }))}>
      {({ reports }) => {
        const at = deadlines.findIndex(({ period }) => reports.some((report) => report.period === period));
        if (at < 0)
          return (
            <Empty>
              No account reports to {flow}. The operator adds one with <code>sdmx-gateway accounts add</code>.
            </Empty>
          );
        const periods = deadlines.slice(Math.max(0, at + 1 - PERIODS), at + 1).reverse();
        return (
          <Grid flow={flow} periods={periods} current={reports.filter(({ period }) => period === periods[0]!.period)} />
        );
      }}
    </Loaded>
  );
}

/** Each period is a request of its own, and one is made at a time, so a large flow fills in from the newest. */
function Grid({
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
    periods[columns.length] && url('/api/status', { flow, period: periods[columns.length]!.period, maxMissing: '0' }),
  );
  useLayoutEffect(() => void (next.value && setColumns([...columns, next.value.reports])), [next.value]);
  const { reporter, period } = useLocation().query;
  const opened = columns.flat().find((report) => report.reporter === reporter && report.period === period);
  const headings = periods.map((one) => (
    <th scope="col" class="whole">
      {one.period}
      <div class="muted">due {moment(one.deadline)}</div>
    </th>
  ));
  return (
    <div class="stack" aria-busy={next.isLoading ? 'true' : undefined} data-undimmed>
      {opened && <Owed report={opened} />}
      <Table label="Reporters against periods" class="grid" columns={['Reporter', ...headings]}>
        {current.map(({ reporter: name }) => (
          <tr>
            <th scope="row" class="whole">
              {name}
            </th>
            {periods.map((_, at) => (
              <td>{cellOf(columns[at]?.find((report) => report.reporter === name))}</td>
            ))}
          </tr>
        ))}
      </Table>
      {next.error && <Loaded from={next}>{() => null}</Loaded>}
    </div>
  );
}

function Owed({ report: { flow, reporter, period, missingCount, expected } }: { report: Report }): VNode {
  const listing = useJson<{ reports: Report[] }>(url('/api/status', { flow, period, maxMissing: MAX_MISSING }));
  return (
    <div class="notice warn" role="status">
      <p>
        <strong>{reporter}</strong> still owes {figure(missingCount)} of {counted(expected, 'series', 'series')} for{' '}
        {period}. <Link to={withQuery({ reporter: null, period: null })}>Close</Link>
      </p>
      <Loaded from={listing}>
        {({ reports }) => (
          <ul class="plain">
            {reports
              .find((one) => one.reporter === reporter)
              ?.missing.map((key) => (
                <li>
                  <Link to={dataPath(flow, key)}>
                    <code>{key}</code>
                  </Link>
                </li>
              ))}
          </ul>
        )}
      </Loaded>
      {missingCount > MAX_MISSING && (
        <p>
          These are the first {MAX_MISSING}. <code>/api/status</code> lists them all.
        </p>
      )}
    </div>
  );
}

function cellOf(report: Report | undefined): VNode {
  if (!report) return <span class="muted">…</span>;
  const { state, late, missingCount, reporter, period } = report;
  if (report.isFirst && (state === 'overdue' || state === 'due')) return <Badge tone="plain">none so far</Badge>;
  const badge = (
    <Badge tone={state === 'complete' && late ? 'info' : TONES[state]}>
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
        : {reporter} owes {counted(missingCount, 'series', 'series')} for {period}
      </span>
    </Link>
  );
}
