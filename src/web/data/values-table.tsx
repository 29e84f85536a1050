import type { VNode } from 'preact';
import { Link } from '../parts/link.js';
import { Pager, Table, useOffset } from '../parts/table.js';
import { useLocation, withQuery } from '../state/location.js';
import { decimalsOf, isLong } from '../text.js';
import { namesOf, said, unitOf, type Line } from './message.js';
import { useShown, Value } from './value.js';

const SIZE = 24;
const MAX_PADDED = 6;
/** Beyond it, a column is headed by its codes alone. The chart's legend has their names. */
const MAX_NAME_LENGTH = 60;

/** The newest period first, and a column for each series. */
export function ValuesTable({ lines, derived }: { lines: readonly Line[]; derived: ReadonlySet<string> }): VNode {
  const [offset, shown, isWhole] = [useOffset(), useShown(), useLocation().query.digits === 'all'];
  const names = lines.length > 1 ? namesOf(lines) : ['Value'];
  const shortNames = namesOf(lines, true);
  const byPeriod = lines.map(({ points }) => new Map(points.map((point) => [point.period, point])));
  const all = new Map(lines.flatMap(({ points }) => points.map((point) => [point.period, point] as const)));
  const periods = [...all.values()]
    .sort((a, b) => b.end - a.end || a.start - b.start)
    .slice(offset, offset + SIZE)
    .map(({ period }) => period);
  const decimals = byPeriod.map((points) =>
    Math.min(MAX_PADDED, Math.max(0, ...periods.map((period) => decimalsOf(shown(points.get(period)?.value ?? 0))))),
  );
  const headings = lines.map((line, at) => (
    <th scope="col" class="number of-series">
      <div title={names[at]}>{names.some(({ length }) => length > MAX_NAME_LENGTH) ? shortNames[at] : names[at]}</div>
      <div class="muted">{unitOf(line)}</div>
    </th>
  ));
  return (
    <>
      <Table
        label="Values"
        class="values compact"
        columns={['Period', ...headings, ...(lines.length === 1 ? ['Status', 'Notes'] : [])]}
      >
        {periods.map((period) => (
          <tr>
            <th scope="row" class="whole">
              {period}
            </th>
            {byPeriod.map((points, at) => {
              const point = points.get(period);
              const notes = point?.attributes
                .filter(({ code }) => !code)
                .map(({ title, text }) => (
                  <div class="muted note">
                    {title}: {text}
                  </div>
                ));
              const value = (
                <td class="number">
                  {point && <Value point={point} decimals={decimals[at]} shown={shown} />}
                  {lines.length > 1 && notes}
                </td>
              );
              const status = point && said(point.attributes, 'OBS_STATUS');
              return lines.length > 1 ? (
                value
              ) : (
                <>
                  {value}
                  <td>
                    {status && (
                      <>
                        <code>{status.code}</code> {status.text}
                      </>
                    )}
                  </td>
                  <td>
                    {derived.has(period) && (
                      <Link to={withQuery({ inputs: period })} aria-label={`Derived: the inputs of ${period}`}>
                        Derived
                      </Link>
                    )}
                    {notes}
                  </td>
                </>
              );
            })}
          </tr>
        ))}
      </Table>
      <Pager offset={offset} size={SIZE} total={all.size} />
      {lines.some(({ points }) => points.some(({ value }) => isLong(value ?? 0))) && (
        <p class="muted">
          {!isWhole && 'Values with many decimals are rounded on this page. '}
          <Link to={withQuery({ digits: isWhole ? null : 'all' })}>
            {isWhole ? 'Round long values' : 'Show all digits'}
          </Link>
        </p>
      )}
    </>
  );
}
