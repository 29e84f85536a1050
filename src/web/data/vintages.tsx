import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { EmptyState } from '../components/feedback.js';
import { Link } from '../components/link.js';
import { Pager, Table, useOffset } from '../components/table.js';
import { withQuery } from '../state/location.js';
import { formatCount, formatDateTime, formatDifference } from '../text.js';
import { Chart } from './chart.js';
import { replayHistory } from './history.js';
import { describeUnit, type ParsedDataSet } from './message.js';
import { ObservationValue } from './observation-value.js';

const MAX_DRAWN_VINTAGES = 8;
const PAGE_SIZE = 24;
/** The number of periods that the chart shows before the earliest revised period. */
const LEAD_IN_PERIODS = 6;

/** Draws the latest vintages of one series over each other, and lists each revision with its size. */
export function Vintages({ dataSets }: { dataSets: readonly ParsedDataSet[] }): VNode {
  const offset = useOffset();
  const { lines, vintageCount, revisions } = useMemo(() => {
    const { vintages: latest, ...history } = replayHistory(dataSets, MAX_DRAWN_VINTAGES);
    // Only the vintages since the last change of unit are drawn, because different units cannot share an axis.
    const vintages = latest.slice(latest.findLastIndex(({ unit }) => unit !== latest.at(-1)!.unit) + 1);
    // A revision is hard to see on the scale of a whole series. So the chart starts shortly before the earliest
    // period that is revised between the vintages drawn.
    const firstRevisedEnd = Math.min(
      ...history.revisions.filter(({ time }) => time > vintages[0]!.time).map(({ before }) => before.end),
    );
    const allEnds = new Set(vintages.flatMap(({ observations }) => observations.map(({ end }) => end)));
    const periodEnds = [...allEnds].sort((a, b) => a - b);
    const firstDrawnEnd = periodEnds[periodEnds.indexOf(firstRevisedEnd) - LEAD_IN_PERIODS] ?? -Infinity;
    const oldestFirst = vintages.map(({ time, observations }, index) => {
      const age = vintages.length - 1 - index;
      return {
        name: `${formatDateTime(time)}${age === 0 ? ' (latest)' : ''}`,
        observations: observations.filter(({ end }) => end >= firstDrawnEnd),
        colour: age,
        dashed: age > 0,
      };
    });
    return { ...history, lines: oldestFirst.reverse() };
  }, [dataSets]);
  const unit = describeUnit(dataSets.findLast(({ isDelete }) => !isDelete)!.series[0]!);
  const unitRemark = lines.length < MAX_DRAWN_VINTAGES ? ', as the unit was another before' : '';
  return (
    <div class="stack">
      <p class="muted">
        {formatCount(vintageCount, 'vintage')} and {formatCount(revisions.length, 'revision')}
        {vintageCount > lines.length && `. The chart has the last ${lines.length}${unitRemark}`}.
      </p>
      <Chart unit={unit} lines={lines} />
      {revisions.length === 0 ? (
        <EmptyState>No value that you can see has been revised.</EmptyState>
      ) : (
        <Table
          label="Revisions"
          class="compact revisions"
          columns={['Vintage', 'Period', '>Before', '>After', '>Revision', '>In per cent']}
        >
          {revisions.slice(offset, offset + PAGE_SIZE).map(({ time, before, after, units }) => {
            const change =
              !units && before.value !== null && typeof after?.value === 'number'
                ? formatDifference(before.value, after.value)
                : undefined;
            return (
              <tr>
                <td class="whole">
                  <Link to={withQuery({ asOf: time, view: null, offset: null })}>{formatDateTime(time)}</Link>
                </td>
                <td class="whole">{before.period}</td>
                <td class="number">
                  <ObservationValue observation={before} />
                  {units && <div class="muted">{units[0]}</div>}
                </td>
                <td class="number">
                  {after ? <ObservationValue observation={after} /> : 'deleted'}
                  {units && <div class="muted">{units[1]}</div>}
                </td>
                <td class="number">{change?.size}</td>
                <td class="number">{change?.percent}</td>
              </tr>
            );
          })}
        </Table>
      )}
      <Pager offset={offset} size={PAGE_SIZE} total={revisions.length} />
    </div>
  );
}
