import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { FlowEntry } from '../../gateway/browse/flows.js';
import type { QualityFinding } from '../../model/transmissions/quality-finding.js';
import { Chart } from '../data/chart.js';
import { jsonUrl } from '../data/data-url.js';
import { changesIn, namesOf, unitOf, type DataJson } from '../data/message.js';
import { Empty, Loaded } from '../parts/states.js';
import { useJson } from '../state/resource.js';

/** How many years are drawn on each side: more of a series that has one value in each. */
const YEARS = { usual: 2, annual: 10 };

/** The series of a finding as they now stand, drawn round the suspect value. */
export function FindingChart({
  flow,
  finding: { terms, period },
}: {
  flow: FlowEntry;
  finding: QualityFinding;
}): VNode {
  const [year, span] = [parseInt(period), period.length === 4 ? YEARS.annual : YEARS.usual];
  const bounds = { startPeriod: String(year - span), endPeriod: String(year + span) };
  const json = useJson<DataJson | null>(jsonUrl(flow, terms.map((term) => term.key).join(), bounds));
  const charts = useMemo(() => {
    const lines = json.value ? changesIn(json.value)[0]!.lines : [];
    const names = namesOf(lines);
    const drawn = lines.map((line, at) => ({
      name: names[at]!,
      points: line.points,
      colour: at,
      ringed: period,
      unit: unitOf(line),
    }));
    return [...new Set(drawn.map(({ unit }) => unit))].map((unit) => ({
      unit,
      lines: drawn.filter((line) => line.unit === unit),
    }));
  }, [json.value]);
  return (
    <Loaded from={json}>
      {() =>
        charts.length === 0 ? (
          <Empty>Its series have been deleted.</Empty>
        ) : (
          charts.map((chart) => <Chart key={chart.unit} {...chart} />)
        )
      }
    </Loaded>
  );
}
