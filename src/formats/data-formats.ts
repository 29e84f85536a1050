import { ecbCsv } from './ecb-csv/format.js';
import { findFormat, type DataFormat } from './format.js';
import { gesmes } from './gesmes/format.js';
import { sdmxCsv1, sdmxCsv2, sdmxCsv21 } from './sdmx-csv/format.js';
import { jsonDraft, sdmxJson1, sdmxJson2, sdmxJson21 } from './sdmx-json-data/format.js';
import {
  genericData,
  genericTimeSeries,
  sdmxMl3,
  structureSpecificData,
  structureSpecificTimeSeries,
} from './sdmx-ml-data/format.js';
import { xlsx } from './xlsx/format.js';

/** Every data format that the gateway writes. A caller who states no preference gets the first. */
export const DATA_FORMATS: readonly DataFormat[] = [
  genericData,
  structureSpecificData,
  genericTimeSeries,
  structureSpecificTimeSeries,
  sdmxMl3,
  ecbCsv,
  sdmxCsv1,
  sdmxCsv2,
  sdmxCsv21,
  jsonDraft,
  sdmxJson1,
  sdmxJson2,
  sdmxJson21,
  gesmes,
  xlsx,
];

/** The main name of each data format, for help texts and lists of choices. */
export const FORMAT_NAMES = DATA_FORMATS.map(({ names }) => names[0]);

/** Returns the data format with this name or alias. Throws if there is none. */
export function findDataFormat(name: string): DataFormat {
  return findFormat(DATA_FORMATS, name);
}
