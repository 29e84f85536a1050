import { parseReference } from '../../model/structures/identity.js';
import { isWhole, type DataMessage, type DataSet } from '../../model/queries/message.js';
import type { StructureReference } from '../../model/transmissions/sink.js';
import { quote } from '../../model/text.js';
import { withoutLabel } from '../tables/cell.js';
import type { Dialect } from '../csv/dialect.js';
import { tableWriter } from '../csv/writer.js';
import { OPTIONS, type DataFormat } from '../format.js';

const SUBJECTS: ReadonlyMap<string, StructureReference['type']> = new Map([
  ['dataflow', 'dataflow'],
  ['datastructure', 'datastructure'],
  ['dataprovision', 'provisionagreement'],
]);

export const VERSION_1: Dialect = {
  leadColumns: ['DATAFLOW'],
  subjectColumns: ['DATAFLOW'],
  wholeRows: true,
  subject: ([name = '']) => subjectOf('dataflow', name),
  lead: (_key, { flow }, _message, labels) => labels.named(flow.label, flow.name),
};

/** `letterOf` gives the action of a data set that is no Delete. To the standard, Replace drops what a row leaves out. */
function version2(letterOf: (message: DataMessage, dataSet: DataSet) => string): Dialect {
  return {
    leadColumns: ['STRUCTURE', 'STRUCTURE_ID', 'ACTION'],
    subjectColumns: ['STRUCTURE', 'STRUCTURE_ID'],
    wholeRows: false,
    subject: ([type = '', name = '']) => subjectOf(type.toLowerCase(), name),
    lead: (_key, dataSet, message, labels) => {
      const { flow, action } = dataSet;
      return `${flow.isStructure ? 'datastructure' : 'dataflow'},${labels.named(flow.label, flow.name)},${action === 'Delete' ? 'D' : letterOf(message, dataSet)}`;
    },
  };
}

export const VERSION_2 = version2((message, dataSet) =>
  !message.hasChanges ? 'I' : isWhole(message, dataSet) ? 'R' : 'A',
);

export const sdmxCsv1 = formatOf('1.0', VERSION_1, { labels: ['both'], timeFormat: OPTIONS.timeFormat });
export const sdmxCsv2 = formatOf('2.0', VERSION_2);
export const sdmxCsv21 = formatOf('2.1', {
  ...version2((message, dataSet) => (isWhole(message, dataSet) ? 'R' : 'M')),
  switchedOff: '~',
});

function formatOf(version: string, dialect: Dialect, options: DataFormat['options'] = OPTIONS): DataFormat {
  return {
    names: [`sdmx-csv-${version}`],
    mediaTypes: [`application/vnd.sdmx.data+csv;version=${version}.0`],

    layout: 'table',
    options,

    write: tableWriter(dialect),
  };
}

function subjectOf(word: string, name: string): StructureReference | string {
  const [type, reference] = [SUBJECTS.get(word), parseReference(withoutLabel(name))];
  if (!type) return `STRUCTURE ${quote(word)} is not known. Write dataflow, datastructure or dataprovision.`;
  return reference ? { type, reference } : `${quote(name)} does not name a flow. Write AGENCY:ID(VERSION).`;
}
