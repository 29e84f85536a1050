import type { DataFormat } from '../format.js';
import { rootOf } from '../xml/parse.js';
import { NAMESPACES } from '../xml/sdmx.js';
import { GenericContent } from './generic-content.js';
import { GENERIC } from './generic-syntax.js';
import { messageReader } from './reader.js';
import { SpecificContent } from './specific-content.js';
import { STRUCTURE_SPECIFIC } from './specific-syntax.js';
import { messageWriter } from './writer.js';

/** SDMX-ML 2.1 generic data. */
export const genericData: DataFormat = {
  names: ['genericdata'],
  mediaTypes: ['application/vnd.sdmx.genericdata+xml;version=2.1', 'application/xml', 'text/xml'],
  recognises: hasRoot('GenericData', 'GenericTimeSeriesData'),
  marksTests: true,
  read: messageReader((dataSet, _attributes, line) => new GenericContent(dataSet, line)),
  write: messageWriter(GENERIC),
};

/** SDMX-ML 2.1 structure-specific data. */
export const structureSpecificData: DataFormat = {
  names: ['structurespecificdata'],
  mediaTypes: ['application/vnd.sdmx.structurespecificdata+xml;version=2.1'],
  recognises: hasRoot('StructureSpecificData', 'StructureSpecificTimeSeriesData'),
  marksTests: true,
  read: messageReader((dataSet, attributes, line) => new SpecificContent(dataSet, attributes, line)),
  write: messageWriter(STRUCTURE_SPECIFIC),
};

function hasRoot(...names: string[]): (beginning: string) => boolean {
  return (beginning) => beginning.includes(NAMESPACES.message) && names.includes(rootOf(beginning) ?? '');
}
