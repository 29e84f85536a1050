import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { EmptyState, ResourceView } from '../components/feedback.js';
import { Link } from '../components/link.js';
import { buildUrl, dataPath, encodeSegment, useLocation, withQuery } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { useAbout } from '../state/session.js';
import { buildCharts, Chart } from './chart.js';
import { jsonUrl, type DataSelection } from './data-url.js';
import { DerivationInputs } from './derivation-inputs.js';
import { findComponent, parseDataSets, type ComponentValue, type DataJson, type ParsedSeries } from './message.js';
import { COLOUR_COUNT } from './plot.js';
import { ValuesTable } from './values-table.js';
import { Vintages } from './vintages.js';

/**
 * The charts and the table of the selected series. If the selection is exactly one series, `singleKey` is its key,
 * and the view also has a tab for its vintages.
 */
export function SeriesView({ singleKey, ...selection }: DataSelection & { singleKey?: string }): VNode {
  const showsVintages = useLocation().query.view === 'vintages' && singleKey !== undefined;
  const renderTab = (name: string, view: string | null): VNode => (
    <Link to={withQuery({ view, offset: null })} aria-current={showsVintages === (view !== null) ? 'page' : undefined}>
      {name}
    </Link>
  );
  const json = useJson<DataJson | null>(jsonUrl(selection.flow, selection.seriesKey, selection.bounds, showsVintages));
  const dataSets = useMemo(() => (json.value ? parseDataSets(json.value) : []), [json.value]);
  const renderData = (): VNode => {
    if (dataSets.length === 0)
      return <EmptyState>Nothing that you can see is there. Choose other series or periods.</EmptyState>;
    return showsVintages ? (
      <Vintages dataSets={dataSets} />
    ) : (
      <ValuesTab {...selection} seriesList={dataSets[0]!.series} />
    );
  };
  return (
    <>
      {singleKey && (
        <nav class="tabs" aria-label="Views of the series">
          {renderTab('Values', null)}
          {renderTab('Vintages', 'vintages')}
        </nav>
      )}
      <ResourceView resource={json}>{renderData}</ResourceView>
    </>
  );
}

/** The "Values" tab: the charts, the table, and the codes and attributes that all the series have in common. */
function ValuesTab({ flow, bounds, seriesList }: DataSelection & { seriesList: readonly ParsedSeries[] }): VNode {
  // Once the colours repeat, dashes tell the lines apart.
  const charts = useMemo(() => buildCharts(seriesList, (index) => ({ dashed: index >= COLOUR_COUNT })), [seriesList]);
  const first = seriesList[0]!;
  const { inputs } = useLocation().query;
  // Only a compiler may see how values were derived. The page offers that for the current data of a single series.
  const showsDerivations =
    useAbout().caller.role === 'compiler' && flow.hasDerivations && seriesList.length === 1 && !bounds.asOf;
  const derived = useJson<{ periods: string[] }>(
    showsDerivations ? buildUrl(`/api/flows/${encodeSegment(flow.ref)}/derived`, { key: first.key }) : undefined,
  );
  const isShared = ({ id, code, text }: ComponentValue, kind: 'codes' | 'attributes'): boolean =>
    seriesList.every((series) => {
      const found = findComponent(series[kind], id);
      return found?.text === text && found.code === code;
    });
  const codes = first.codes.filter((component) => isShared(component, 'codes'));
  const shared = [...codes, ...first.attributes.filter((component) => isShared(component, 'attributes'))];
  return (
    <div class="stack">
      <p class="names">{codes.map(({ text }) => text).join(' · ')}</p>
      {charts.map((chart) => (
        <Chart key={chart.unit} {...chart} />
      ))}
      {showsDerivations && inputs && <DerivationInputs flow={flow.ref} seriesKey={first.key} period={inputs} />}
      <ValuesTable seriesList={seriesList} derivedPeriods={new Set(derived.value?.periods)} />
      {seriesList.length > 1 && (
        <p class="usages">
          <span class="muted">One series with its vintages:</span>
          {seriesList.map(({ key, codes: seriesCodes }) => (
            <Link class="chip" to={dataPath(flow.ref, key, { ...bounds, view: 'vintages' })}>
              {seriesCodes
                .filter((component) => !isShared(component, 'codes'))
                .map(({ code }) => code)
                .join('.')}
            </Link>
          ))}
        </p>
      )}
      <details class="card">
        <summary>{seriesList.length > 1 ? 'What these series share' : 'About this series'}</summary>
        <dl class="pairs">
          {shared.map(({ title, code, text }) => (
            <>
              <dt>{title}</dt>
              <dd>
                {code && <code>{code}</code>} {text}
              </dd>
            </>
          ))}
        </dl>
      </details>
    </div>
  );
}
