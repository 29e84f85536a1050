import type { Flow } from '../../model/families/flow.js';
import { attributesIn, hasObservations, type DataMessage } from '../../model/queries/message.js';
import type { Presentation } from '../format.js';
import { CHANGE_COLUMNS, distinctComponents } from '../tables/columns.js';
import type { CsvDialect } from './dialect.js';
import { LabelFormatter } from './labels.js';

/** The columns of a CSV message. A message with several dataflows has the union of their columns. */
export interface WrittenColumns {
  /** The header row, without its line end. */
  readonly header: string;
  readonly dimensions: readonly string[];
  /** An empty cell for each attribute. One extra cell comes first, so that the joined cells start with a comma. */
  readonly blankAttributes: readonly string[];
  /** The index of each attribute in `blankAttributes`, by id. */
  readonly attributeIndexes: ReadonlyMap<string, number>;
  /** The change columns that come at the end of each row. */
  readonly changeColumns: readonly string[];
}

/** Caches the columns of plain requests for one dataflow. Building them is a good part of a small response's cost. */
const cache = new WeakMap<Flow, Map<string, WrittenColumns>>();

/** Returns the columns in which a message is written, from the cache if the request has no special options. */
export function writtenColumnsOf(
  dialect: CsvDialect,
  message: DataMessage,
  presentation: Presentation,
): WrittenColumns {
  const [flow, another] = message.flows;
  if (!flow || another || message.attributes || message.withoutValues || presentation.labels || presentation.keys)
    return buildColumns(dialect, message, presentation);
  if (!cache.has(flow)) cache.set(flow, new Map());
  const flowCache = cache.get(flow)!;
  const cacheKey = `${dialect.leadColumns[0]} ${message.detail} ${message.hasChanges}`;
  if (!flowCache.has(cacheKey)) flowCache.set(cacheKey, buildColumns(dialect, message, presentation));
  return flowCache.get(cacheKey)!;
}

function buildColumns({ leadColumns }: CsvDialect, message: DataMessage, presentation: Presentation): WrittenColumns {
  const labels = new LabelFormatter(presentation);
  const structures = message.flows.map(({ structure }) => structure);
  const attributes = distinctComponents(structures.flatMap((structure) => attributesIn(message, structure)));
  const dimensions = distinctComponents(structures.flatMap((structure) => structure.dimensions));
  const { time, measure } = structures[0]!;
  const timeAndValue = message.withoutValues ? [time] : [time, measure];
  const observationColumns = hasObservations(message) ? timeAndValue : [];
  const changeColumns = message.hasChanges ? CHANGE_COLUMNS.filter((id) => !leadColumns.includes(id)) : [];
  const { keys } = presentation;
  return {
    header: [
      ...leadColumns.flatMap((id) => (id === 'STRUCTURE_ID' && labels.emptyName ? [id, 'STRUCTURE_NAME'] : id)),
      ...(keys === 'series' || keys === 'both' ? ['SERIES_KEY'] : []),
      ...(keys === 'obs' || keys === 'both' ? ['OBS_KEY'] : []),
      ...[...dimensions, ...observationColumns, ...attributes].map((component) => labels.formatHeading(component)),
      ...changeColumns,
    ].join(),
    dimensions: dimensions.map(({ id }) => id),
    blankAttributes: ['', ...attributes.map(() => labels.emptyName)],
    attributeIndexes: new Map(attributes.map(({ id }, at) => [id, at + 1])),
    changeColumns,
  };
}
