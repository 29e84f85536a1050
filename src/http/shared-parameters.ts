import * as z from 'zod';
import { DATA_DETAILS } from '../model/queries/message.js';
import { REFERENCES_KEYWORDS, STRUCTURE_DETAILS } from '../model/queries/query.js';
import { FINDING_STATUSES } from '../model/transmissions/quality-finding.js';
import { RECEIPT_STATUSES } from '../model/transmissions/receipt.js';
import { commaList, flag, periodNamed } from './parameter-types.js';

/** What `/openapi.json` says of the parameters that have one name on several routes, but not one schema. */
export const DESCRIPTIONS = {
  flow: 'A flow: ID, AGENCY,ID or AGENCY,ID,VERSION.',
  codelist: 'A codelist: ID, AGENCY,ID or AGENCY,ID,VERSION.',
  key: 'Codes joined by dots. An empty part or * is a wildcard, + joins codes, and a comma joins keys.',
  agency: 'Agencies, or * for all.',
  id: 'The id of what the path names. In SDMX queries also several, or * for all.',
  version: 'Versions: + or ~ for the latest, * for all.',
  item: 'Items of a scheme, or * for all.',
  period: 'A period, such as 2026-09.',
  asOf: 'The data as they stood at this time.',
  offset: 'How many to skip.',
  limit: 'How many to give at the most.',
  format: 'The name of a format. It beats Accept.',
  dimensionAtObservation: 'TIME_PERIOD, AllDimensions for the flat layout, or a dimension for a cross-section.',
  detail: `For data: ${DATA_DETAILS.join(', ')}. For structures: ${STRUCTURE_DETAILS.join(', ')}.`,
  references: `Types of artefact. For structures also ${REFERENCES_KEYWORDS.join(', ')}.`,
  status:
    `For receipts: ${RECEIPT_STATUSES.join(', ')}. ` +
    `For findings: ${FINDING_STATUSES.join(', ')} or all; open without it.`,
};

/** The query parameters that several routes take in just the same way. */
export const SHARED = {
  flow: z.string().optional().describe(DESCRIPTIONS.flow),
  area: commaList.optional().describe('Reference areas, joined by commas.'),
  period: periodNamed('period').optional().describe(DESCRIPTIONS.period),
  startPeriod: periodNamed('startPeriod').optional().describe('The first period.'),
  endPeriod: periodNamed('endPeriod').optional().describe('The last period.'),
  format: z.string().optional().describe(DESCRIPTIONS.format),
  dryRun: flag.describe('Gives the receipt, and stores nothing.'),
};
