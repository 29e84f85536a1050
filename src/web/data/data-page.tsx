import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FlowDescription } from '../../gateway/browse/flows.js';
import type { SeriesPage } from '../../gateway/browse/series.js';
import { Link } from '../parts/link.js';
import { Page } from '../parts/page.js';
import { SeriesTable } from '../parts/series-table.js';
import { NeedsToken } from '../parts/sign-in.js';
import { Empty, Loaded } from '../parts/states.js';
import { Pager, useOffset } from '../parts/table.js';
import { dataPath, navigate, segment, url, useLocation, withQuery } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { useAbout } from '../state/session.js';
import { counted, figure, moment } from '../text.js';
import { BoundsForm } from './bounds-form.js';
import type { Selected } from './data-url.js';
import { Pickers } from './pickers.js';
import { SeriesView } from './series-view.js';
import { DownloadPanel } from './download-panel.js';

const LISTED = 25;
const MAX_DRAWN = { series: 24, observations: 50_000 };

export function DataPage({ name, seriesKey }: { name: string; seriesKey: string }): VNode {
  const resource = useJson<FlowDescription>(`/api/flows/${segment(name)}`);
  const { mayReadData } = useAbout();
  return (
    <Page
      title={resource.value?.name ?? name}
      above={<Link to="/">Data</Link>}
      actions={<Link to={`/flows/${segment(name)}`}>Structure and rules</Link>}
    >
      {mayReadData ? (
        <Loaded from={resource}>{(flow) => <Explorer flow={flow} seriesKey={seriesKey} />}</Loaded>
      ) : (
        <NeedsToken needs="a token" />
      )}
    </Page>
  );
}

function Explorer({ flow, seriesKey }: { flow: FlowDescription; seriesKey: string }): VNode {
  const { startPeriod, endPeriod, asOf, view } = useLocation().query;
  const bounds = { startPeriod, endPeriod, asOf };
  const offset = useOffset();
  const resource = useJson<SeriesPage>(
    url(`/api/flows/${segment(flow.ref)}/series`, { key: seriesKey, ...bounds, limit: LISTED }),
  );
  const page = resource.value;
  const isWholeKey = seriesKey.split('.').filter((code) => /^[^+*]+$/.test(code)).length === flow.dimensions.length;
  // The pickers stay open on a wide page, and fold away above the data on a narrow one.
  const [isWide] = useState(matchMedia('(min-width: 56rem)').matches);
  if (flow.size?.series === 0 && !asOf && !view)
    return (
      <Empty>
        This flow has no data that you can see. <Link to="/transmit">Transmit some</Link>, or sign in with a token that
        sees more.
      </Empty>
    );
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
      <Loaded from={resource}>
        {({ total, observations, dimensions, series }) => (
          <div class="stack">
            <div class="section-head">
              <h2>
                <code>
                  {flow.id}
                  {seriesKey && `.${seriesKey}`}
                </code>
              </h2>
              <span class="muted" role="status">
                {counted(total, 'series', 'series')}, {counted(observations, 'observation')}
              </span>
            </div>
            {asOf && (
              <p class="notice info">
                These are the data as they stood on {moment(asOf)}.{' '}
                <Link to={withQuery({ asOf: null })}>Show today's</Link>
              </p>
            )}
            {total === 0 && view === 'vintages' && isWholeKey ? (
              <SeriesView flow={flow} seriesKey={seriesKey} bounds={bounds} only={seriesKey} />
            ) : total === 0 ? (
              <Empty>
                No series has this combination{Object.values(bounds).some(Boolean) && ' at that time'}. Take a code
                away, or <Link to={dataPath(flow.ref)}>clear the selection</Link>.{' '}
                {isWholeKey && (
                  <>
                    If it has been deleted, <Link to={withQuery({ view: 'vintages' })}>its vintages</Link> are still
                    there.
                  </>
                )}
              </Empty>
            ) : total > MAX_DRAWN.series || observations > MAX_DRAWN.observations ? (
              <>
                <p class="notice info">
                  This selection is too large to draw. Narrow it to {MAX_DRAWN.series} series and{' '}
                  {figure(MAX_DRAWN.observations)} observations, open one series below, or download it all.
                </p>
                <SeriesList
                  flow={flow}
                  seriesKey={seriesKey}
                  bounds={bounds}
                  offset={offset}
                  first={{ total, observations, dimensions, series }}
                />
              </>
            ) : (
              <SeriesView
                flow={flow}
                seriesKey={seriesKey}
                bounds={bounds}
                only={total === 1 ? series[0]!.key : undefined}
              />
            )}
            {total > 0 && (
              <DownloadPanel
                flow={flow}
                seriesKey={seriesKey}
                bounds={bounds}
                withHistory={total === 1 && view === 'vintages'}
              />
            )}
          </div>
        )}
      </Loaded>
    </div>
  );
}

function SeriesList({
  flow,
  seriesKey,
  bounds,
  offset,
  first,
}: Selected & { offset: number; first: SeriesPage }): VNode {
  const later = useJson<SeriesPage>(
    offset > 0
      ? url(`/api/flows/${segment(flow.ref)}/series`, { key: seriesKey, ...bounds, offset, limit: LISTED })
      : undefined,
  );
  const varies = ({ choices }: SeriesPage['dimensions'][number]): boolean =>
    (choices.filter(({ chosen }) => chosen).length || choices.length) > 1;
  const named = first.dimensions.flatMap((dimension, at) => (varies(dimension) ? at : []));
  return (
    <Loaded keep from={{ ...later, value: later.value ?? first }}>
      {({ series, total }) => (
        <>
          <SeriesTable series={series.map((one) => ({ ...one, flow: flow.ref }))} named={named} query={bounds} />
          <Pager offset={offset} size={LISTED} total={total} />
        </>
      )}
    </Loaded>
  );
}
