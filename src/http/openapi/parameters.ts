import { OPTIONS } from '../../formats/format.js';
import { DETAILS } from '../../model/queries/message.js';
import { FINDING_STATUSES } from '../../model/transmissions/quality-finding.js';
import { CONTEXTS, RELATIVES, STRUCTURE_DETAILS } from '../../model/queries/query.js';
import { RECEIPT_STATUSES } from '../../model/transmissions/receipt.js';
import { DECIMAL_MARKS } from '../../model/transmissions/transmission.js';
import { FILTER } from '../parameters.js';

type Description = readonly [text: string, schema?: object];

const FLAG = { type: 'boolean' };
const COUNT = { type: 'integer', minimum: 1 };
const oneOf = (values: readonly string[]): object => ({ type: 'string', enum: values });

/** What each parameter of a path or a query means. It is text unless a schema says otherwise. */
export const PARAMETERS: Readonly<Record<string, Description>> = {
  flow: ['A flow: ID, AGENCY,ID or AGENCY,ID,VERSION.'],
  key: ['Codes joined by dots. An empty part or * is a wildcard, + joins codes, and a comma joins keys.'],
  provider: ['Reference areas joined by +, or all.'],
  component: ['The dimensions that are asked about, or * for all.'],
  context: ['What the agency, id and version name.', oneOf([...CONTEXTS, '*'])],
  resource: ['A type of artefact, such as codelist or dataflow.'],
  agency: ['Agencies, or * for all.'],
  id: ['The id of what the path names. In SDMX queries also several, or * for all.'],
  version: ['Versions: + or ~ for the latest, * for all.'],
  item: ['Items of a scheme, or * for all.'],
  codelist: ['A codelist: ID, AGENCY,ID or AGENCY,ID,VERSION.'],
  q: ['Words to look for, in any case and with or without accents.'],
  closed: ['The codes whose children are left out, joined by commas.'],
  rest: ['Any further path.'],
  [FILTER]: ['Filters by component: c[TIME_PERIOD]=ge:2020+le:2021. A comma means "or", and a plus "and".'],
  startPeriod: ['The first period.'],
  endPeriod: ['The last period.'],
  period: ['A period, such as 2026-09.'],
  firstNObservations: ['How many observations of each series to keep from its start.', COUNT],
  lastNObservations: ['How many observations of each series to keep from its end.', COUNT],
  detail: [`For data: ${DETAILS.join(', ')}. For structures: ${STRUCTURE_DETAILS.join(', ')}.`],
  attributes: ['Ids of attributes, or dsd, all, none, dataset, series or obs, joined by commas.'],
  measures: ['Whether the values are wanted.', oneOf(['all', 'none', 'OBS_VALUE'])],
  updatedAfter: ['Only what has changed after this time.'],
  asOf: ['The data as they stood at this time.'],
  includeHistory: ['Every version, and not only the last.', FLAG],
  dimensionAtObservation: ['TIME_PERIOD, AllDimensions for the flat layout, or a dimension for a cross-section.'],
  sort: ['Components joined by +, each with :asc or :desc if you wish.'],
  offset: ['How many to skip.', { type: 'integer', minimum: 0 }],
  limit: ['How many to give at the most.', COUNT],
  maxMissing: ['How many keys each report lists as missing at the most.', { type: 'integer', minimum: 0 }],
  before: ['Only those with a lower id.', COUNT],
  reportingYearStartDay: ['Only --01-01 is supported.'],
  format: ['The name of a format. It beats Accept.'],
  labels: ['SDMX-CSV: ids alone, names in columns of their own, or both in one.', oneOf(OPTIONS.labels)],
  keys: ['SDMX-CSV 2: which keys get a column.', oneOf(OPTIONS.keys)],
  timeFormat: [
    'SDMX-CSV: normalized gives each period by its end, at the highest frequency of the answer.',
    oneOf(OPTIONS.timeFormat),
  ],
  references: [`Types of artefact. For structures also ${RELATIVES.join(', ')}.`],
  mode: [
    'Whether to give the codes of the data found, or those that could still be chosen.',
    oneOf(['exact', 'available']),
  ],
  explicitMeasure: ['Only false is supported.', FLAG],
  deletion: ['Whether the schema is for messages that delete.', FLAG],
  note: ['Explains the revisions in the file.'],
  decimal: ["The decimal mark of a table's numbers, where the file does not show it.", oneOf(DECIMAL_MARKS)],
  area: ['Reference areas, joined by commas.'],
  dryRun: ['Gives the receipt, and stores nothing.', FLAG],
  ignoreTest: ['Stores a message that is marked as a test.', FLAG],
  status: [
    `For receipts: ${RECEIPT_STATUSES.join(', ')}. For findings: ${FINDING_STATUSES.join(', ')} or all; open without it.`,
  ],
  transmission: ['Only what this transmission has brought.', COUNT],
  reason: ['Is kept with the decision, or with the finding.'],
};
