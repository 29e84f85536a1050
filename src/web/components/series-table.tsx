import type { VNode } from 'preact';
import type { SeriesEntry } from '../../gateway/browse/series.js';
import { dataPath, type Query } from '../state/location.js';
import { formatNumber, formatPeriodRange } from '../text.js';
import { Link } from './link.js';
import { Table } from './table.js';

interface Props {
  readonly series: readonly (SeriesEntry & { readonly flow: string })[];
  /** The positions of the dimensions whose code names are shown under each key. The default is all dimensions. */
  readonly namedDimensions?: readonly number[];
  /** The query parameters to add to each series' link. */
  readonly query?: Query;
}

/** A list of series with their periods and numbers of observations. Each key links to its data page. */
export function SeriesTable({ series, namedDimensions, query }: Props): VNode {
  return (
    <Table label="Series" columns={['Series', 'Periods', '>Observations']}>
      {series.map(({ flow, key, names, first, last, observations }) => (
        <tr key={`${flow} ${key}`}>
          <td class="wide">
            <Link to={dataPath(flow, key, query)}>
              <code>
                {flow}.{key}
              </code>
            </Link>
            <div class="muted">{names.filter((_, index) => namedDimensions?.includes(index) ?? true).join(' · ')}</div>
          </td>
          <td class="whole">{formatPeriodRange(first, last)}</td>
          <td class="number">{formatNumber(observations)}</td>
        </tr>
      ))}
    </Table>
  );
}
