import type { Flow } from '../../model/families/flow.js';
import { attributesIn, hasObservations, type DataMessage } from '../../model/queries/message.js';
import type { Component } from '../../model/structures/structure.js';
import type { Presentation } from '../format.js';
import { CHANGE_COLUMNS, distinctComponents } from '../tables/columns.js';
import type { Dialect } from './dialect.js';
import { Labels } from './labels.js';

/** The columns of a table that is being written. Several flows get the union of theirs. */
export interface Columns {
  readonly header: string;
  readonly dimensions: readonly string[];
  /** An empty cell for each attribute, after one more, so that they join with a leading comma. */
  readonly blank: readonly string[];
  /** Each attribute's place among those. */
  readonly places: ReadonlyMap<string, number>;
  readonly changeColumns: readonly string[];
}

/** Working them out would be a good part of a small answer's cost. */
const known = new WeakMap<Flow, Map<string, Columns>>();

export function columnsOf(dialect: Dialect, message: DataMessage, presentation: Presentation): Columns {
  const [flow, another] = message.flows;
  if (!flow || another || message.attributes || message.withoutValues || presentation.labels || presentation.keys)
    return workOut(dialect, message, presentation);
  if (!known.has(flow)) known.set(flow, new Map());
  const [layouts, name] = [known.get(flow)!, `${dialect.leadColumns[0]} ${message.detail} ${message.hasChanges}`];
  if (!layouts.has(name)) layouts.set(name, workOut(dialect, message, presentation));
  return layouts.get(name)!;
}

function workOut({ leadColumns }: Dialect, message: DataMessage, presentation: Presentation): Columns {
  const labels = new Labels(presentation);
  const structures = message.flows.map(({ structure }) => structure);
  const attributes = distinctComponents(structures.flatMap((structure) => attributesIn(message, structure)));
  const dimensions = distinctComponents(structures.flatMap((structure) => structure.dimensions));
  const { time, measure } = structures[0]!;
  const ofObservation = !hasObservations(message) ? [] : message.withoutValues ? [time] : [time, measure];
  const changeColumns = message.hasChanges ? CHANGE_COLUMNS.filter((id) => !leadColumns.includes(id)) : [];
  const { keys } = presentation;
  return {
    header: [
      ...leadColumns.flatMap((id) => (id === 'STRUCTURE_ID' && labels.gap ? [id, 'STRUCTURE_NAME'] : id)),
      ...(keys === 'series' || keys === 'both' ? ['SERIES_KEY'] : []),
      ...(keys === 'obs' || keys === 'both' ? ['OBS_KEY'] : []),
      ...[...dimensions, ...ofObservation, ...attributes].map((component) => labels.heading(component)),
      ...changeColumns,
    ].join(),
    dimensions: dimensions.map(({ id }) => id),
    blank: ['', ...attributes.map(() => labels.gap)],
    places: new Map(attributes.map(({ id }, at) => [id, at + 1])),
    changeColumns,
  };
}
