import { ID } from '../../model/structures/identity.js';
import { quote } from '../../model/text.js';
import type { Dialect } from '../csv/dialect.js';
import { tableWriter } from '../csv/writer.js';
import type { DataFormat } from '../format.js';

export const KEYED: Dialect = {
  leadColumns: ['KEY'],
  subjectColumns: ['KEY'],
  keyColumn: 'KEY',
  wholeRows: true,
  subject: ([id = '']) =>
    id === ''
      ? undefined
      : ID.test(id)
        ? { type: 'dataflow', reference: { id } }
        : `KEY must begin with the flow and a dot, not with ${quote(id)}.`,
  lead: (key, { flow }) => `${flow.identity.id}.${key.text}`,
};

/** The CSV layout of the ECB's data API. */
export const ecbCsv: DataFormat = {
  names: ['csvdata', 'csv'],
  mediaTypes: ['text/csv'],

  layout: 'table',

  write: tableWriter(KEYED),
};
