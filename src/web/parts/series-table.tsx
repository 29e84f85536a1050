import type { VNode } from 'preact';
import type { SeriesEntry } from '../../gateway/browse/series.js';
import { dataPath, type Query } from '../state/location.js';
import { figure, span } from '../text.js';
import { Link } from './link.js';
import { Table } from './table.js';

interface Props {
  readonly series: readonly (SeriesEntry & { readonly flow: string })[];
  /** The positions of the dimensions that tell the series apart, if not all are to be named. */
  readonly named?: readonly number[];
  readonly query?: Query;
}

export function SeriesTable({ series, named, query }: Props): VNode {
  return (
    <Table label="Series" columns={['Series', 'Periods', '>Observations']}>
      {series.map(({ flow, key, names, first, last, observations }) => (
        <tr>
          <td class="wide">
            <Link to={dataPath(flow, key, query)}>
              <code>
                {flow}.{key}
              </code>
            </Link>
            <div class="muted">{names.filter((_, at) => named?.includes(at) ?? true).join(' · ')}</div>
          </td>
          <td class="whole">{span(first, last)}</td>
          <td class="number">{figure(observations)}</td>
        </tr>
      ))}
    </Table>
  );
}
