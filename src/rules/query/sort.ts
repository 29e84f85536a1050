/*
 * Builds the comparison for the `sort` parameter of a data query. A cross-section needs one even without that
 * parameter, to bring the rows of each section together. paging.ts does the sorting.
 *
 * Example: `sort=TIME_PERIOD:desc+OBS_VALUE` puts the latest period first, and within a period the smallest value
 * first. Missing and masked values come last.
 */

import { OBS_PRE_BREAK } from '../../model/data/flags.js';
import type { Series } from '../../model/data/series.js';
import { isPlainNumber } from '../../model/data/value.js';
import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { attributesIn, hasObservations, type FlatEntry, type Disclosed } from '../../model/queries/message.js';
import type { DataQuery } from '../../model/queries/query.js';
import { ALL_DIMENSIONS, OBS_VALUE, TIME_PERIOD, type Structure } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import type { Projection } from './series-filter.js';

/** The unit of sorting and paging: one observation with its series, or a series without an observation. */
export interface ResultRow extends FlatEntry {
  readonly series: Disclosed<Series>;
}

/** Compares two rows, as `Array.prototype.sort` expects. */
export type RowOrder = (a: ResultRow, b: ResultRow) => number;

/**
 * Returns the order that a query needs for one flow, or undefined if the stored order will do.
 * Throws if `dimensionAtObservation` or `sort` does not fit the flow.
 */
export function buildRowOrder(query: DataQuery, flow: Flow, projection: Projection): RowOrder | undefined {
  const { structure } = flow;
  const { observationDimension = TIME_PERIOD, sort = [], tabular } = query;
  if (observationDimension === TIME_PERIOD && sort.length === 0) return undefined;
  checkLayout(observationDimension, flow);
  const dimensions = [...structure.dimensions.map(({ id }) => id), TIME_PERIOD];
  const expandWildcard = (id: string): string[] => {
    if (id === '*') return dimensions;
    return id === 'series_key' ? dimensions.filter((dimension) => dimension !== observationDimension) : [id];
  };
  const fields =
    sort.length === 0 && isCrossSection(query) && !tabular ? [{ id: 'series_key', descending: false }] : sort;
  const orders = fields.flatMap(({ id, descending }) =>
    expandWildcard(id).map((component): RowOrder => {
      const read = buildFieldReader(component, structure, projection, component === id);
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

/** Throws unless `dimensionAtObservation` is TIME_PERIOD, AllDimensions or a dimension of the flow. */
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

/**
 * Returns a function that reads one component from a row, and throws if the answer does not include that component.
 * `isNamed` is false if the component comes from `*` or `series_key`. TIME_PERIOD is then allowed in any answer.
 */
function buildFieldReader(
  id: string,
  structure: Structure,
  projection: Projection,
  isNamed: boolean,
): (row: ResultRow) => Sortable {
  const position = structure.positionOf(id);
  const attribute = structure.attribute(id);
  if (position !== undefined) return ({ series }) => series.key.codes[position];
  if (id === TIME_PERIOD && (hasObservations(projection) || !isNamed))
    return ({ observation }) => observation?.period.id;
  if (id === OBS_VALUE && hasObservations(projection) && !projection.withoutValues)
    return ({ observation }) => (Number.isFinite(observation?.value) ? observation!.value : undefined);
  if (!attribute || !attributesIn(projection, structure).includes(attribute))
    throw new GatewayError(
      'invalid',
      `sort has ${quote(id)}, which is no component of the answer. Write it like sort=${TIME_PERIOD}:desc+${OBS_VALUE}.`,
    );
  return ({ attributes, observation }) => {
    const text = (attribute.level ? attributes : observation?.attributes)?.get(id);
    if (text === undefined || !(attribute.numeric || id === OBS_PRE_BREAK)) return text;
    return isPlainNumber(text) ? Number(text) : undefined;
  };
}

/** Compares two fields. An undefined field comes last, whether the sort ascends or descends. */
function compare(a: Sortable, b: Sortable, direction: number): number {
  if (a === b) return 0;
  if (a === undefined || b === undefined) return a === undefined ? 1 : -1;
  return a < b ? -direction : direction;
}
