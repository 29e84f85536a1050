/*
 * The CSV layout of the ECB's data API (`csvdata`). Each row is one observation. The column KEY holds the dataflow and
 * the series key, and the columns after it repeat the dimensions:
 *
 *   KEY,FREQ,REF_AREA,PRODUCT,TIME_PERIOD,OBS_VALUE,OBS_STATUS
 *   PRICES.M.DE.BREAD,M,DE,BREAD,2024-01,1.5,A
 */

import { ID_PATTERN } from '../../model/structures/identity.js';
import { quote } from '../../model/text.js';
import type { CsvDialect } from '../csv/dialect.js';
import { createCsvWriter } from '../csv/writer.js';
import type { DataFormat } from '../format.js';

/** The dialect of every table that has a KEY column, including the gateway's own workbooks and templates. */
export const ECB_DIALECT: CsvDialect = {
  leadColumns: ['KEY'],
  structureColumns: ['KEY'],
  keyColumn: 'KEY',
  hasWholeRows: true,
  parseStructure: ([id = '']) => {
    if (id === '') return undefined;
    if (ID_PATTERN.test(id)) return { type: 'dataflow', reference: { id } };
    return `KEY must begin with the flow and a dot, not with ${quote(id)}.`;
  },
  formatLeadCells: (key, { flow }) => `${flow.identity.id}.${key.text}`,
};

/** The CSV layout of the ECB's data API. */
export const ecbCsv: DataFormat = {
  names: ['csvdata', 'csv'],
  mediaTypes: ['text/csv'],
  layout: 'table',
  write: createCsvWriter(ECB_DIALECT),
};
