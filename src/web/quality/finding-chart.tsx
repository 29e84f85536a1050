import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import type { QualityFinding } from '../../model/transmissions/quality-finding.js';
import { EmptyState, ResourceView } from '../components/feedback.js';
import { buildCharts, Chart } from '../data/chart.js';
import { jsonUrl } from '../data/data-url.js';
import { parseDataSets, type DataJson } from '../data/message.js';
import { useJson } from '../state/resource.js';

/** How many years are drawn before and after the finding's period. Annual series have few values, and get more. */
const YEARS_AROUND = { usual: 2, annual: 10 };

/** Draws the current data of the series in a quality finding, with a ring round the period that failed the check. */
export function FindingChart({
  flow,
  finding: { terms, period },
}: {
  flow: FlowEntry;
  finding: QualityFinding;
}): VNode {
  const year = parseInt(period);
  const yearsAround = period.length === 4 ? YEARS_AROUND.annual : YEARS_AROUND.usual;
  const bounds = { startPeriod: String(year - yearsAround), endPeriod: String(year + yearsAround) };
  const json = useJson<DataJson | null>(jsonUrl(flow, terms.map((term) => term.key).join(), bounds));
  const charts = useMemo(() => {
    const seriesList = json.value ? parseDataSets(json.value)[0]!.series : [];
    return buildCharts(seriesList, () => ({ highlightedPeriod: period }));
  }, [json.value]);
  return (
    <ResourceView resource={json}>
      {() =>
        charts.length === 0 ? (
          <EmptyState>Its series have been deleted.</EmptyState>
        ) : (
          charts.map((chart) => <Chart key={chart.unit} {...chart} />)
        )
      }
    </ResourceView>
  );
}
