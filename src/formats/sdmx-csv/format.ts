/*
 * SDMX-CSV. Each row is one observation, and starts by naming its dataflow. Version 1.0 does that in one column.
 * Versions 2.0 and 2.1 take two, and add the action:
 *
 *   DATAFLOW,FREQ,REF_AREA,PRODUCT,TIME_PERIOD,OBS_VALUE
 *   ECB:PRICES(1.0),M,DE,BREAD,2024-01,1.5
 *
 *   STRUCTURE,STRUCTURE_ID,ACTION,FREQ,REF_AREA,PRODUCT,TIME_PERIOD,OBS_VALUE
 *   dataflow,ECB:PRICES(1.0),I,M,DE,BREAD,2024-01,1.5
 */

import { hasCompleteObservations, type DataMessage, type DataSet } from '../../model/queries/message.js';
import { parseReference } from '../../model/structures/identity.js';
import { quote } from '../../model/text.js';
import type { StructureReference } from '../../model/transmissions/sink.js';
import type { CsvDialect } from '../csv/dialect.js';
import { createCsvWriter } from '../csv/writer.js';
import { CSV_OPTIONS, type DataFormat } from '../format.js';
import { withoutLabel } from '../tables/cell.js';

/** The words of the STRUCTURE column, each with the type of artefact that it means. */
const STRUCTURE_TYPES: ReadonlyMap<string, StructureReference['type']> = new Map([
  ['dataflow', 'dataflow'],
  ['datastructure', 'datastructure'],
  ['dataprovision', 'provisionagreement'],
]);

/** The dialect of SDMX-CSV 1.0. */
export const SDMX_CSV_1_DIALECT: CsvDialect = {
  leadColumns: ['DATAFLOW'],
  structureColumns: ['DATAFLOW'],
  hasWholeRows: true,
  parseStructure: ([name = '']) => parseStructureCells('dataflow', name),
  formatLeadCells: (_key, { flow }, _message, labels) => labels.formatId(flow.label, flow.name),
};

/**
 * Creates a dialect of SDMX-CSV 2. `letterOf` gives the ACTION of a data set that is not a Delete. In the standard,
 * Replace drops whatever a row leaves out, so `R` is only right for observations that are written whole.
 */
function createVersion2Dialect(letterOf: (message: DataMessage, dataSet: DataSet) => string): CsvDialect {
  return {
    leadColumns: ['STRUCTURE', 'STRUCTURE_ID', 'ACTION'],
    structureColumns: ['STRUCTURE', 'STRUCTURE_ID'],
    hasWholeRows: false,
    parseStructure: ([type = '', name = '']) => parseStructureCells(type.toLowerCase(), name),
    formatLeadCells: (_key, dataSet, message, labels) => {
      const { flow, action } = dataSet;
      return `${flow.isBareDsd ? 'datastructure' : 'dataflow'},${labels.formatId(flow.label, flow.name)},${action === 'Delete' ? 'D' : letterOf(message, dataSet)}`;
    },
  };
}

/** The dialect of SDMX-CSV 2.0. It also reads version 2.1. */
export const SDMX_CSV_2_DIALECT = createVersion2Dialect((message, dataSet) => {
  if (!message.hasChanges) return 'I';
  return hasCompleteObservations(message, dataSet) ? 'R' : 'A';
});

/** SDMX-CSV 1.0, which has no `keys` option and no `labels=name`. */
export const sdmxCsv1 = defineFormat('1.0', SDMX_CSV_1_DIALECT, {
  labels: ['both'],
  timeFormat: CSV_OPTIONS.timeFormat,
});
/** SDMX-CSV 2.0. */
export const sdmxCsv2 = defineFormat('2.0', SDMX_CSV_2_DIALECT);
/** SDMX-CSV 2.1. It writes only the actions Replace, Merge and Delete, and a tilde for an open dimension. */
export const sdmxCsv21 = defineFormat('2.1', {
  ...createVersion2Dialect((message, dataSet) => (hasCompleteObservations(message, dataSet) ? 'R' : 'M')),
  openDimension: '~',
});

function defineFormat(version: string, dialect: CsvDialect, options: DataFormat['options'] = CSV_OPTIONS): DataFormat {
  return {
    names: [`sdmx-csv-${version}`],
    mediaTypes: [`application/vnd.sdmx.data+csv;version=${version}.0`],
    layout: 'table',
    options,
    write: createCsvWriter(dialect),
  };
}

/**
 * Parses the type and the reference by which a row names its structure. Returns an error message if either is wrong.
 */
function parseStructureCells(word: string, name: string): StructureReference | string {
  const type = STRUCTURE_TYPES.get(word);
  const reference = parseReference(withoutLabel(name));
  if (!type) return `STRUCTURE ${quote(word)} is not known. Write dataflow, datastructure or dataprovision.`;
  return reference ? { type, reference } : `${quote(name)} does not name a flow. Write AGENCY:ID(VERSION).`;
}
