import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FlowDescription } from '../../gateway/browse/flows.js';
import type { SeriesPage } from '../../gateway/browse/series.js';
import { EmptyState, ResourceView } from '../components/feedback.js';
import { Link } from '../components/link.js';
import { Page } from '../components/page.js';
import { SeriesTable } from '../components/series-table.js';
import { NeedsToken } from '../components/sign-in.js';
import { Pager, useOffset } from '../components/table.js';
import { buildUrl, dataPath, encodeSegment, navigate, useLocation, withQuery } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { useAbout } from '../state/session.js';
import { formatCount, formatDateTime, formatNumber } from '../text.js';
import { BoundsForm } from './bounds-form.js';
import type { DataSelection } from './data-url.js';
import { DownloadPanel } from './download-panel.js';
import { Pickers } from './pickers.js';
import { SeriesView } from './series-view.js';

const PAGE_SIZE = 25;
/** A selection that exceeds either limit is shown as a list of series, and not as a chart. */
const MAX_DRAWN = { series: 24, observations: 50_000 };

/** The page for browsing a flow's data. `name` is the flow's reference, and `seriesKey` may be partial or empty. */
export function DataPage({ name, seriesKey }: { name: string; seriesKey: string }): VNode {
  const resource = useJson<FlowDescription>(`/api/flows/${encodeSegment(name)}`);
  const { mayReadData } = useAbout();
  return (
    <Page
      title={resource.value?.name ?? name}
      breadcrumb={<Link to="/">Data</Link>}
      actions={<Link to={`/flows/${encodeSegment(name)}`}>Structure and rules</Link>}
    >
      {mayReadData ? (
        <ResourceView resource={resource}>{(flow) => <Explorer flow={flow} seriesKey={seriesKey} />}</ResourceView>
      ) : (
        <NeedsToken needs="a token" />
      )}
    </Page>
  );
}

/** The filters for series and periods, and beside them the data that they select. */
function Explorer({ flow, seriesKey }: { flow: FlowDescription; seriesKey: string }): VNode {
  const { startPeriod, endPeriod, asOf, view } = useLocation().query;
  const bounds = { startPeriod, endPeriod, asOf };
  const offset = useOffset();
  const resource = useJson<SeriesPage>(
    buildUrl(`/api/flows/${encodeSegment(flow.ref)}/series`, { key: seriesKey, ...bounds, limit: PAGE_SIZE }),
  );
  const page = resource.value;
  const isFullKey = seriesKey.split('.').filter((code) => /^[^+*]+$/.test(code)).length === flow.dimensions.length;
  // The filters start open on a wide page. On a narrow page they are above the data, and start collapsed.
  const [isWide] = useState(matchMedia('(min-width: 56rem)').matches);
  if (flow.size?.series === 0 && !asOf && !view)
    return (
      <EmptyState>
        This flow has no data that you can see. <Link to="/transmit">Transmit some</Link>, or sign in with a token that
        sees more.
      </EmptyState>
    );
  const selection = { flow, seriesKey, bounds };
  const renderData = (firstPage: SeriesPage): VNode => {
    const { total, observations, series } = firstPage;
    // A deleted series matches nothing today, but it still has vintages.
    if (total === 0 && view === 'vintages' && isFullKey) return <SeriesView {...selection} singleKey={seriesKey} />;
    if (total === 0)
      return (
        <EmptyState>
          No series has this combination{Object.values(bounds).some(Boolean) && ' at that time'}. Take a code away, or{' '}
          <Link to={dataPath(flow.ref)}>clear the selection</Link>.{' '}
          {isFullKey && (
            <>
              If it has been deleted, <Link to={withQuery({ view: 'vintages' })}>its vintages</Link> are still there.
            </>
          )}
        </EmptyState>
      );
    if (total > MAX_DRAWN.series || observations > MAX_DRAWN.observations)
      return (
        <>
          <p class="notice info">
            This selection is too large to draw. Narrow it to {MAX_DRAWN.series} series and{' '}
            {formatNumber(MAX_DRAWN.observations)} observations, open one series below, or download it all.
          </p>
          <SeriesList {...selection} offset={offset} firstPage={firstPage} />
        </>
      );
    return <SeriesView {...selection} singleKey={total === 1 ? series[0]!.key : undefined} />;
  };
  return (
    <div class="explorer">
      <details class="filters" open={isWide}>
        <summary>Choose series and periods</summary>
        {page && (
          <Pickers
            flow={flow}
            page={page}
            seriesKey={seriesKey}
            onChange={(key) => navigate(dataPath(flow.ref, key, { ...bounds, view }))}
          />
        )}
        <BoundsForm bounds={bounds} />
        {(seriesKey || Object.values(bounds).some(Boolean)) && (
          <p>
            <Link to={dataPath(flow.ref)}>Clear the selection</Link>
          </p>
        )}
      </details>
      <ResourceView resource={resource}>
        {(firstPage) => (
          <div class="stack">
            <div class="section-head">
              <h2>
                <code>
                  {flow.id}
                  {seriesKey && `.${seriesKey}`}
                </code>
              </h2>
              <span class="muted" role="status">
                {formatCount(firstPage.total, 'series', 'series')}, {formatCount(firstPage.observations, 'observation')}
              </span>
            </div>
            {asOf && (
              <p class="notice info">
                These are the data as they stood on {formatDateTime(asOf)}.{' '}
                <Link to={withQuery({ asOf: null })}>Show today's</Link>
              </p>
            )}
            {renderData(firstPage)}
            {firstPage.total > 0 && (
              <DownloadPanel {...selection} withHistory={firstPage.total === 1 && view === 'vintages'} />
            )}
          </div>
        )}
      </ResourceView>
    </div>
  );
}

/**
 * Lists the series of a large selection in pages. The first page is already loaded, and the others are fetched here.
 * Each series is described only by the dimensions in which the selected series differ.
 */
function SeriesList({
  flow,
  seriesKey,
  bounds,
  offset,
  firstPage,
}: DataSelection & { offset: number; firstPage: SeriesPage }): VNode {
  const laterPage = useJson<SeriesPage>(
    offset > 0
      ? buildUrl(`/api/flows/${encodeSegment(flow.ref)}/series`, {
          key: seriesKey,
          ...bounds,
          offset,
          limit: PAGE_SIZE,
        })
      : undefined,
  );
  const varies = ({ choices }: SeriesPage['dimensions'][number]): boolean =>
    (choices.filter(({ chosen }) => chosen).length || choices.length) > 1;
  const namedDimensions = firstPage.dimensions.flatMap((dimension, index) => (varies(dimension) ? index : []));
  return (
    <ResourceView keepPrevious resource={{ ...laterPage, value: laterPage.value ?? firstPage }}>
      {({ series, total }) => (
        <>
          <SeriesTable
            series={series.map((entry) => ({ ...entry, flow: flow.ref }))}
            namedDimensions={namedDimensions}
            query={bounds}
          />
          <Pager offset={offset} size={PAGE_SIZE} total={total} />
        </>
      )}
    </ResourceView>
  );
}
