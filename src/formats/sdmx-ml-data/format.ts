/*
 * SDMX-ML 2.1 and 3.0 data messages. A header names the structure of each data set, and the data sets follow. In the
 * structure-specific formats, each component is an XML attribute:
 *
 *   <Series FREQ="M" REF_AREA="DE"><Obs TIME_PERIOD="2024-01" OBS_VALUE="1.5" OBS_STATUS="A"/></Series>
 *
 * In the generic formats, which only 2.1 has, each component is an element:
 *
 *   <Series>
 *     <SeriesKey><Value id="FREQ" value="M"/><Value id="REF_AREA" value="DE"/></SeriesKey>
 *     <Obs><ObsDimension value="2024-01"/><ObsValue value="1.5"/></Obs>
 *   </Series>
 *
 * The files named `…-content.ts` read these two kinds, and those named `…-syntax.ts` write them.
 */

import type { DataFormat, DataReader } from '../format.js';
import { rootOf } from '../xml/parse.js';
import { NAMESPACES } from '../xml/sdmx.js';
import { GenericContentHandler } from './generic-content.js';
import { GENERIC_SYNTAX } from './generic-syntax.js';
import { createMessageReader } from './reader.js';
import { SpecificContentHandler } from './specific-content.js';
import { specificSyntax } from './specific-syntax.js';
import type { DataSyntax } from './syntax.js';
import { createMessageWriter } from './writer.js';

const readGeneric = createMessageReader((dataSet, _attributes, line) => new GenericContentHandler(dataSet, line));
const readSpecific = createMessageReader(
  (dataSet, attributes, line) => new SpecificContentHandler(dataSet, attributes, line),
);

/** SDMX-ML 2.1 generic data. A caller who only asks for XML gets this format. */
export const genericData: DataFormat = {
  ...defineFormat(GENERIC_SYNTAX, readGeneric),
  mediaTypes: ['application/vnd.sdmx.genericdata+xml;version=2.1', 'application/xml', 'text/xml'],
};

/** SDMX-ML 2.1 structure-specific data. */
export const structureSpecificData = defineFormat(specificSyntax('2.1'), readSpecific);

/** The variant of generic data that holds only time series, of one dataflow. */
export const genericTimeSeries: DataFormat = {
  ...defineFormat({ ...GENERIC_SYNTAX, root: 'GenericTimeSeriesData' }, readGeneric),
  layout: 'time-series',
  oneFlow: true,
};

/** The variant of structure-specific data that holds only time series. */
export const structureSpecificTimeSeries: DataFormat = {
  ...defineFormat({ ...specificSyntax('2.1'), root: 'StructureSpecificTimeSeriesData' }, readSpecific),
  layout: 'time-series',
};

/** SDMX-ML 3.0 data, which are always structure-specific. */
export const sdmxMl3: DataFormat = {
  ...defineFormat(specificSyntax('3.0'), readSpecific),
  names: ['sdmx-ml-3.0'],
  mediaTypes: ['application/vnd.sdmx.data+xml;version=3.0.0'],
};

/** Defines a format whose name and media type follow from its root element, as they do in SDMX-ML 2.1. */
function defineFormat(syntax: DataSyntax, read: DataReader): DataFormat {
  const name = syntax.root.toLowerCase();
  return {
    names: [name],
    mediaTypes: [`application/vnd.sdmx.${name}+xml;version=2.1`],
    recognises: (beginning) =>
      beginning.includes(NAMESPACES[syntax.mlVersion].message) && rootOf(beginning) === syntax.root,
    marksTests: true,
    marksEmbargoes: true,
    read,
    write: createMessageWriter(syntax),
  };
}
