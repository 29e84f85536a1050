import { memoizeByAttributes } from '../model/data/attributes.js';
import type { Series as ModelSeries } from '../model/data/series.js';
import type { Flow } from '../model/families/flow.js';
import type { DataSet } from '../model/queries/message.js';
import { checkInput, checkOptions } from './check-arguments.js';
import { mergeDataSets } from './merge-data-sets.js';
import type { DataOptions, Input } from './options.js';
import { DATA_OPTIONS, readValidData, warnOfLostEmbargo } from './read-input.js';

/** The options of `readSeries`. */
export type ReadSeriesOptions = DataOptions;

/** A time series as plain data. */
export interface Series {
  /** The id of the dataflow, or of the DSD if the structure message defines no dataflow for it. */
  flow: string;
  /** The series key: the code of each dimension, joined by dots. */
  key: string;
  /** The code of each dimension, by the dimension's id and in the order of the key. */
  dimensions: Record<string, string>;
  /** The attributes of the series, together with those of its groups and of the data set, by their ids. */
  attributes: Record<string, string>;
  /** The observations, in order of time. */
  observations: Observation[];
}

/** The value of a series for one period. */
export interface Observation {
  /** The period as SDMX writes it, such as `2024`, `2024-Q1` or `2024-03`. */
  period: string;
  /** The value, or null if it is missing. */
  value: number | null;
  /** The attributes of the observation, such as OBS_STATUS, by their ids. */
  attributes: Record<string, string>;
}

/**
 * Yields each series of a data file once, flow by flow and in order of key. The file's data sets apply in order: a
 * later one overwrites an earlier one, and a Delete removes what came before it and is never yielded itself.
 * An invalid file throws a GatewayError with `findings`, before the first series.
 */
export async function* readSeries(input: Input, options: ReadSeriesOptions = {}): AsyncIterableIterator<Series> {
  checkInput('readSeries', input);
  checkOptions('readSeries', options, DATA_OPTIONS);
  const message = await readValidData(input, options);
  warnOfLostEmbargo(message, options);
  const dataSets: DataSet[] = [];
  for await (const dataSet of message.dataSets) dataSets.push(dataSet);
  if (dataSets.some(({ action }) => action === 'Delete'))
    options.onWarning?.(
      'The file has deletions, which readSeries applies only to the data that come before them in it.',
    );

  for (const flow of message.flows) {
    const dataSetsOfFlow = dataSets.filter((dataSet) => dataSet.flow === flow);
    for await (const series of mergeDataSets(flow, dataSetsOfFlow, options.signal)) yield toPlainSeries(flow, series);
  }
}

function toPlainSeries({ identity, structure }: Flow, { key, attributes, observations }: ModelSeries): Series {
  const toRecord = memoizeByAttributes((pairs) => Object.fromEntries(pairs));
  return {
    flow: identity.id,
    key: key.text,
    dimensions: Object.fromEntries(structure.dimensions.map(({ id }, position) => [id, key.codes[position]!])),
    attributes: Object.fromEntries(attributes),
    observations: observations.map((observation) => ({
      period: observation.period.text,
      value: Number.isNaN(observation.value) ? null : observation.value,
      // Each observation gets a copy of its own, because the caller may change it.
      attributes: { ...toRecord(observation.attributes) },
    })),
  };
}
