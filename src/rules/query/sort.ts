import { GatewayError } from '../../model/errors.js';
import { OBS_PRE_BREAK } from '../../model/data/flags.js';
import type { Flow } from '../../model/families/flow.js';
import { attributesIn, hasObservations, type Cell, type Disclosed } from '../../model/queries/message.js';
import type { DataQuery } from '../../model/queries/query.js';
import type { Series } from '../../model/data/series.js';
import { ALL_DIMENSIONS, OBS_VALUE, TIME_PERIOD, type Structure } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import { isPlainNumber } from '../../model/data/value.js';
import type { Projection } from './series-filter.js';

/** One observation of an answer, or what it says of a series alone. */
export interface Row extends Cell {
  readonly series: Disclosed<Series>;
}

export type Order = (a: Row, b: Row) => number;

/** Throws, naming the parameter, unless the layout and the sort fit the flow. Undefined where the stored order will do. */
export function orderOf(query: DataQuery, flow: Flow, contents: Projection): Order | undefined {
  const { structure } = flow;
  const { observationDimension: below = TIME_PERIOD, sort = [], tabular } = query;
  if (below === TIME_PERIOD && sort.length === 0) return undefined;
  checkLayout(below, flow);
  const dimensions = [...structure.dimensions.map(({ id }) => id), TIME_PERIOD];
  const above = dimensions.filter((id) => id !== below);
  const fields =
    sort.length === 0 && isCrossSection(query) && !tabular ? [{ id: 'series_key', descending: false }] : sort;
  const orders = fields.flatMap(({ id, descending }) =>
    (id === '*' ? dimensions : id === 'series_key' ? above : [id]).map((one): Order => {
      const read = readerOf(one, structure, contents, one === id);
      return (a, b) => compare(read(a), read(b), descending ? -1 : 1);
    }),
  );
  if (orders.length === 0) return undefined;
  return (a, b) => {
    for (const order of orders) {
      const result = order(a, b);
      if (result !== 0) return result;
    }
    return 0;
  };
}

export function checkLayout(observationDimension: string, { structure, identity }: Flow): void {
  const known = [TIME_PERIOD, ALL_DIMENSIONS, ...structure.dimensions.map(({ id }) => id)];
  if (!known.includes(observationDimension))
    throw new GatewayError(
      'invalid',
      `dimensionAtObservation is ${quote(observationDimension)}, and for ${identity.id} must be one of ${known.join(', ')}.`,
    );
}

function isCrossSection({ observationDimension = TIME_PERIOD }: DataQuery): boolean {
  return observationDimension !== TIME_PERIOD && observationDimension !== ALL_DIMENSIONS;
}

type Sortable = string | number | undefined;

function readerOf(id: string, structure: Structure, contents: Projection, isNamed: boolean): (row: Row) => Sortable {
  const [position, attribute] = [structure.positionOf(id), structure.attribute(id)];
  if (position !== undefined) return ({ series }) => series.key.codes[position];
  if (id === TIME_PERIOD && (hasObservations(contents) || !isNamed)) return ({ observation }) => observation?.period.id;
  if (id === OBS_VALUE && hasObservations(contents) && !contents.withoutValues)
    return ({ observation }) => (Number.isFinite(observation?.value) ? observation!.value : undefined);
  if (!attribute || !attributesIn(contents, structure).includes(attribute))
    throw new GatewayError(
      'invalid',
      `sort has ${quote(id)}, which is no component of the answer. Write it like sort=${TIME_PERIOD}:desc+${OBS_VALUE}.`,
    );
  return ({ attributes, observation }) => {
    const text = (attribute.level ? attributes : observation?.attributes)?.get(id);
    return text !== undefined && (attribute.numeric || id === OBS_PRE_BREAK)
      ? isPlainNumber(text)
        ? Number(text)
        : undefined
      : text;
  };
}

/** What is missing comes last, in either direction. */
function compare(a: Sortable, b: Sortable, direction: number): number {
  if (a === b) return 0;
  if (a === undefined || b === undefined) return a === undefined ? 1 : -1;
  return a < b ? -direction : direction;
}
