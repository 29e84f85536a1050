import type { VNode } from 'preact';
import { Link } from '../components/link.js';
import { Pager, Table, useOffset } from '../components/table.js';
import { useLocation, withQuery } from '../state/location.js';
import { decimalsOf, hasManyDecimals } from '../text.js';
import { describeUnit, findComponent, nameSeries, type ParsedSeries } from './message.js';
import { ObservationValue, useRounding } from './observation-value.js';

const PAGE_SIZE = 24;
/** The values of a column are padded to the same number of decimals, but to no more than this. */
const MAX_PADDED_DECIMALS = 6;
/** If any series' name is longer than this, the columns are headed by codes. The chart's legend has the names. */
const MAX_NAME_LENGTH = 60;

/**
 * A table with a row for each period, newest first, and a column for each series. A single series also gets columns
 * for its status and notes, and each of its `derivedPeriods` links to the inputs of that value.
 */
export function ValuesTable({
  seriesList,
  derivedPeriods,
}: {
  seriesList: readonly ParsedSeries[];
  derivedPeriods: ReadonlySet<string>;
}): VNode {
  const offset = useOffset();
  const round = useRounding();
  const showsAllDigits = useLocation().query.digits === 'all';
  const names = seriesList.length > 1 ? nameSeries(seriesList) : ['Value'];
  const shortNames = nameSeries(seriesList, true);
  const columns = seriesList.map(
    ({ observations }) => new Map(observations.map((observation) => [observation.period, observation])),
  );
  const allPeriods = new Map(columns.flatMap((column) => [...column]));
  const periods = [...allPeriods.values()]
    .sort((a, b) => b.end - a.end || a.start - b.start)
    .slice(offset, offset + PAGE_SIZE)
    .map(({ period }) => period);
  const decimals = columns.map((column) =>
    Math.min(
      MAX_PADDED_DECIMALS,
      Math.max(0, ...periods.map((period) => decimalsOf(round(column.get(period)?.value ?? 0)))),
    ),
  );
  const headings = seriesList.map((series, index) => (
    <th scope="col" class="number of-series">
      <div title={names[index]}>
        {names.some(({ length }) => length > MAX_NAME_LENGTH) ? shortNames[index] : names[index]}
      </div>
      <div class="muted">{describeUnit(series)}</div>
    </th>
  ));
  return (
    <>
      <Table
        label="Values"
        class="values compact"
        columns={['Period', ...headings, ...(seriesList.length === 1 ? ['Status', 'Notes'] : [])]}
      >
        {periods.map((period) => (
          <tr>
            <th scope="row" class="whole">
              {period}
            </th>
            {columns.map((column, index) => {
              const observation = column.get(period);
              // The notes are the attributes without a code, such as OBS_COM and OBS_PRE_BREAK.
              const notes = observation?.attributes
                .filter(({ code }) => !code)
                .map(({ title, text }) => (
                  <div class="muted note">
                    {title}: {text}
                  </div>
                ));
              const value = (
                <td class="number">
                  {observation && (
                    <ObservationValue observation={observation} decimals={decimals[index]} round={round} />
                  )}
                  {seriesList.length > 1 && notes}
                </td>
              );
              const status = observation && findComponent(observation.attributes, 'OBS_STATUS');
              return seriesList.length > 1 ? (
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
                    {derivedPeriods.has(period) && (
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
      <Pager offset={offset} size={PAGE_SIZE} total={allPeriods.size} />
      {seriesList.some(({ observations }) => observations.some(({ value }) => hasManyDecimals(value ?? 0))) && (
        <p class="muted">
          {!showsAllDigits && 'Values with many decimals are rounded on this page. '}
          <Link to={withQuery({ digits: showsAllDigits ? null : 'all' })}>
            {showsAllDigits ? 'Round long values' : 'Show all digits'}
          </Link>
        </p>
      )}
    </>
  );
}
