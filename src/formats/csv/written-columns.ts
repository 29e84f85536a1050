import type { Flow } from '../../model/flow.js';
import type { DataMessage } from '../../model/message.js';
import { OBS_VALUE, TIME_PERIOD } from '../../model/structure.js';
import { CHANGE_COLUMNS, type Dialect } from './dialect.js';

/** The columns of a table that is being written. Several flows get the union of theirs. */
export interface Columns {
  readonly header: string;
  readonly dimensions: readonly string[];
  readonly hasObservations: boolean;
  /** An empty cell for each attribute, after one more, so that they join with a leading comma. */
  readonly blank: readonly string[];
  /** Each attribute's place among those. */
  readonly places: ReadonlyMap<string, number>;
  readonly changeColumns: readonly string[];
}

/** Working them out would be a good part of a small answer's cost. */
const known = new WeakMap<Flow, Map<string, Columns>>();

export function columnsOf(dialect: Dialect, message: DataMessage): Columns {
  const [flow, another] = message.flows;
  if (!flow || another) return workOut(dialect, message);
  if (!known.has(flow)) known.set(flow, new Map());
  const [layouts, name] = [known.get(flow)!, `${dialect.leadColumns[0]} ${message.detail} ${message.hasChanges}`];
  if (!layouts.has(name)) layouts.set(name, workOut(dialect, message));
  return layouts.get(name)!;
}

function workOut({ leadColumns }: Dialect, { flows, detail, hasChanges }: DataMessage): Columns {
  const structures = flows.map(({ structure }) => structure);
  const shown = structures
    .flatMap(({ attributes }) => attributes)
    .filter(({ level }) => detail === 'full' || (detail === 'nodata' && level));
  const attributes = [...new Set(shown.map(({ id }) => id))];
  const dimensions = [...new Set(structures.flatMap((structure) => structure.dimensions).map(({ id }) => id))];
  const hasObservations = detail === 'full' || detail === 'dataonly';
  const changeColumns = hasChanges ? CHANGE_COLUMNS.filter((id) => !leadColumns.includes(id)) : [];
  return {
    header: [
      ...leadColumns,
      ...dimensions,
      ...(hasObservations ? [TIME_PERIOD, OBS_VALUE] : []),
      ...attributes,
      ...changeColumns,
    ].join(),
    dimensions,
    hasObservations,
    blank: ['', ...attributes].fill(''),
    places: new Map(attributes.map((id, at) => [id, at + 1])),
    changeColumns,
  };
}
