import { ID } from '../../model/identity.js';
import { quote } from '../../model/text.js';
import { beginsWith, type Dialect } from '../csv/dialect.js';
import { tableReader } from '../csv/table-reader.js';
import { tableWriter } from '../csv/table-writer.js';
import type { DataFormat } from '../format.js';

const DIALECT: Dialect = {
  leadColumns: ['KEY'],
  subjectColumns: ['KEY'],
  keyColumn: 'KEY',
  wholeRows: true,
  subject: ([id = '']) =>
    ID.test(id)
      ? { type: 'dataflow', reference: { id } }
      : `KEY must begin with the flow and a dot, not with ${quote(id)}.`,
  lead: (key, { flow }) => `${flow.identity.id}.${key.text}`,
};

/** The CSV layout of the ECB's data API. */
export const ecbCsv: DataFormat = {
  names: ['csvdata', 'csv'],
  mediaTypes: ['text/csv'],
  recognises: beginsWith('KEY'),
  layout: 'table',
  read: tableReader(DIALECT),
  write: tableWriter(DIALECT),
};
