import { Refusal } from '../model/errors.js';
import { quote } from '../model/text.js';
import { ecbCsv } from './ecb-csv/format.js';
import type { DataFormat } from './format.js';
import { sdmxCsv1, sdmxCsv2 } from './sdmx-csv/format.js';
import { genericData, structureSpecificData } from './sdmx-ml-data/format.js';

/** Every data format. Where a caller has no preference, the first applies. */
export const DATA_FORMATS: readonly DataFormat[] = [genericData, structureSpecificData, ecbCsv, sdmxCsv1, sdmxCsv2];

/** Names that belong to the interface, for formats that are not built yet. */
const PLANNED = [
  'jsondata',
  'sdmx-json-1.0',
  'sdmx-json-2.0',
  'sdmx-json-2.1',
  'sdmx-csv-2.1',
  'sdmx-ml-3.0',
  'gesmes',
  'xlsx',
];

export const FORMAT_NAMES = DATA_FORMATS.map(({ names }) => names[0]);

export function formatNamed(name: string): DataFormat {
  const format = DATA_FORMATS.find(({ names }) => names.includes(name.toLowerCase()));
  if (format) return format;
  const advice = `Use one of ${FORMAT_NAMES.join(', ')}.`;
  if (PLANNED.includes(name))
    throw new Refusal('not-implemented', `The format ${name} is not supported yet. ${advice}`);
  throw new Refusal('not-acceptable', `The format ${quote(name)} is not known. ${advice}`);
}
