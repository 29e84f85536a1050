import type { DataFormat, DataReader } from '../format.js';
import { rootOf } from '../xml/parse.js';
import { NAMESPACES } from '../xml/sdmx.js';
import { GenericContent } from './generic-content.js';
import { GENERIC } from './generic-syntax.js';
import { messageReader } from './reader.js';
import { SpecificContent } from './specific-content.js';
import { specificSyntax } from './specific-syntax.js';
import type { Syntax } from './syntax.js';
import { messageWriter } from './writer.js';

const readGeneric = messageReader((dataSet, _attributes, line) => new GenericContent(dataSet, line));
const readSpecific = messageReader((dataSet, attributes, line) => new SpecificContent(dataSet, attributes, line));

export const genericData: DataFormat = {
  ...formatOf(GENERIC, readGeneric),
  mediaTypes: ['application/vnd.sdmx.genericdata+xml;version=2.1', 'application/xml', 'text/xml'],
};

export const structureSpecificData = formatOf(specificSyntax('2.1'), readSpecific);

export const genericTimeSeries: DataFormat = {
  ...formatOf({ ...GENERIC, root: 'GenericTimeSeriesData' }, readGeneric),
  layout: 'time-series',
  oneFlow: true,
};

export const structureSpecificTimeSeries: DataFormat = {
  ...formatOf({ ...specificSyntax('2.1'), root: 'StructureSpecificTimeSeriesData' }, readSpecific),
  layout: 'time-series',
};

export const sdmxMl3: DataFormat = {
  ...formatOf(specificSyntax('3.0'), readSpecific),
  names: ['sdmx-ml-3.0'],
  mediaTypes: ['application/vnd.sdmx.data+xml;version=3.0.0'],
};

/** SDMX-ML 2.1 names a format after its root. */
function formatOf(syntax: Syntax, read: DataReader): DataFormat {
  const name = syntax.root.toLowerCase();
  return {
    names: [name],
    mediaTypes: [`application/vnd.sdmx.${name}+xml;version=2.1`],
    recognises: (beginning) =>
      beginning.includes(NAMESPACES[syntax.edition].message) && rootOf(beginning) === syntax.root,
    marksTests: true,
    read,
    write: messageWriter(syntax),
  };
}
