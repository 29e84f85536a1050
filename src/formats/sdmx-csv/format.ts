import { parseReference } from '../../model/identity.js';
import type { DataMessage, DataSet } from '../../model/message.js';
import type { Subject } from '../../model/sink.js';
import { quote } from '../../model/text.js';
import { withoutLabel } from '../csv/cell.js';
import { beginsWith, type Dialect } from '../csv/dialect.js';
import { tableReader } from '../csv/table-reader.js';
import { tableWriter } from '../csv/table-writer.js';
import type { DataFormat } from '../format.js';

const VERSION_1: Dialect = {
  leadColumns: ['DATAFLOW'],
  subjectColumns: ['DATAFLOW'],
  wholeRows: true,
  subject: ([name = '']) => subjectOf('dataflow', name),
  lead: (_key, { flow }) => flow.label,
};

const VERSION_2: Dialect = {
  leadColumns: ['STRUCTURE', 'STRUCTURE_ID', 'ACTION'],
  subjectColumns: ['STRUCTURE', 'STRUCTURE_ID'],
  wholeRows: false,
  subject: ([type = '', name = '']) => subjectOf(type.toLowerCase(), name),
  lead: (_key, dataSet, message) =>
    [
      dataSet.flow.isStructure ? 'datastructure' : 'dataflow',
      dataSet.flow.label,
      actionLetter(dataSet, message),
    ].join(),
};

export const sdmxCsv1 = formatOf('1.0', VERSION_1);
export const sdmxCsv2 = formatOf('2.0', VERSION_2);

function formatOf(version: string, dialect: Dialect): DataFormat {
  return {
    names: [`sdmx-csv-${version}`],
    mediaTypes: [`application/vnd.sdmx.data+csv;version=${version}.0`],
    recognises: beginsWith(dialect.leadColumns[0]),
    read: tableReader(dialect),
    write: tableWriter(dialect),
  };
}

function subjectOf(type: string, name: string): Subject | string {
  if (type !== 'dataflow' && type !== 'datastructure')
    return `STRUCTURE ${quote(type)} is not read. Name a dataflow or a datastructure.`;
  const reference = parseReference(withoutLabel(name));
  return reference ? { type, reference } : `${quote(name)} does not name a flow. Write AGENCY:ID(VERSION).`;
}

/** To the standard, Replace drops the attributes that a row leaves out. That is only right for whole observations. */
function actionLetter({ action, asSent }: DataSet, { hasChanges, detail }: DataMessage): string {
  if (action === 'Delete') return 'D';
  if (!hasChanges) return 'I';
  return asSent || detail !== 'full' ? 'A' : 'R';
}
