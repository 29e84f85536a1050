import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Link } from '../parts/link.js';
import { Empty } from '../parts/states.js';
import { Pager, Table, useOffset } from '../parts/table.js';
import { withQuery } from '../state/location.js';
import { counted, difference, moment } from '../text.js';
import { Chart } from './chart.js';
import { replayHistory } from './history.js';
import { unitOf, type Change } from './message.js';
import { Value } from './value.js';

const MAX_DRAWN = 8;
const SIZE = 24;
const LEAD_IN = 6;

/** The vintages of one series drawn over each other, and each revision with its size. */
export function Vintages({ changes }: { changes: readonly Change[] }): VNode {
  const offset = useOffset();
  const { lines, count, revisions } = useMemo(() => {
    const { vintages: last, ...rest } = replayHistory(changes, MAX_DRAWN);
    // Vintages in different units share no axis.
    const vintages = last.slice(last.findLastIndex((one) => one.unit !== last.at(-1)!.unit) + 1);
    // A revision is small against a whole series, so the chart begins shortly before the first one that it shows.
    const first = Math.min(
      ...rest.revisions.filter(({ time }) => time > vintages[0]!.time).map(({ before }) => before.end),
    );
    const ends = [...new Set(vintages.flatMap(({ points }) => points.map(({ end }) => end)))].sort((a, b) => a - b);
    const from = ends[ends.indexOf(first) - LEAD_IN] ?? -Infinity;
    const drawn = vintages.map(({ time, points }, at) => {
      const age = vintages.length - 1 - at;
      return {
        name: `${moment(time)}${age === 0 ? ' (latest)' : ''}`,
        points: points.filter(({ end }) => end >= from),
        colour: age,
        dashed: age > 0,
      };
    });
    return { ...rest, lines: drawn.reverse() };
  }, [changes]);
  const unit = unitOf(changes.findLast(({ isDelete }) => !isDelete)!.lines[0]!);
  return (
    <div class="stack">
      <p class="muted">
        {counted(count, 'vintage')} and {counted(revisions.length, 'revision')}
        {count > lines.length &&
          `. The chart has the last ${lines.length}${lines.length < MAX_DRAWN ? ', as the unit was another before' : ''}`}
        .
      </p>
      <Chart unit={unit} lines={lines} />
      {revisions.length === 0 ? (
        <Empty>No value that you can see has been revised.</Empty>
      ) : (
        <Table
          label="Revisions"
          class="compact revisions"
          columns={['Vintage', 'Period', '>Before', '>After', '>Revision', '>In per cent']}
        >
          {revisions.slice(offset, offset + SIZE).map(({ time, before, after, units }) => {
            const change =
              !units && before.value !== null && typeof after?.value === 'number'
                ? difference(before.value, after.value)
                : undefined;
            return (
              <tr>
                <td class="whole">
                  <Link to={withQuery({ asOf: time, view: null, offset: null })}>{moment(time)}</Link>
                </td>
                <td class="whole">{before.period}</td>
                <td class="number">
                  <Value point={before} />
                  {units && <div class="muted">{units[0]}</div>}
                </td>
                <td class="number">
                  {after ? <Value point={after} /> : 'deleted'}
                  {units && <div class="muted">{units[1]}</div>}
                </td>
                <td class="number">{change?.size}</td>
                <td class="number">{change?.percent}</td>
              </tr>
            );
          })}
        </Table>
      )}
      <Pager offset={offset} size={SIZE} total={revisions.length} />
    </div>
  );
}
