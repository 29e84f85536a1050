/*
 * SDMX-JSON data messages. The `structure` lists the values of each component, and the data refer to those values by
 * their index. Here the series "0:0" is M.DE, and its observation "0" is 2024-01, with the value 1.5 and the status A:
 *
 *   "dataSets": [{ "series": { "0:0": { "observations": { "0": [1.5, 0] } } } }],
 *   "structure": {
 *     "dimensions": {
 *       "series": [{ "id": "FREQ", "values": [{ "id": "M" }] }, { "id": "REF_AREA", "values": [{ "id": "DE" }] }],
 *       "observation": [{ "id": "TIME_PERIOD", "values": [{ "id": "2024-01" }] }] },
 *     "attributes": { "observation": [{ "id": "OBS_STATUS", "values": [{ "id": "A" }] }] } }
 */

import type { DataFormat } from '../format.js';
import { createJsonWriter, type JsonVersion } from './writer.js';

/** The working draft of SDMX-JSON 1.0, which the ECB serves. Its data are at the top, and not under `data`. */
export const jsonDraft = defineFormat('jsondata', '1.0.0-wd');
/** SDMX-JSON 1.0. Like the draft, it holds only one dataflow. */
export const sdmxJson1 = defineFormat('sdmx-json-1.0', '1.0.0');
/** SDMX-JSON 2.0, which has a list of `structures`, and so can hold several dataflows. */
export const sdmxJson2 = defineFormat('sdmx-json-2.0', '2.0.0');
/** SDMX-JSON 2.1, which tells Merge from Replace. */
export const sdmxJson21 = defineFormat('sdmx-json-2.1', '2.1.0');

function defineFormat(name: string, version: JsonVersion): DataFormat {
  return {
    names: [name],
    mediaTypes: [`application/vnd.sdmx.data+json;version=${version}`, 'application/json'],
    recognises: (beginning) => beginning.trimStart().startsWith('{'),
    marksTests: true,
    oneFlow: version.startsWith('1'),
    // The reader is imported on demand, so that reading any other format does not wait for its libraries to load.
    read: async (text, sink, limits) => (await import('./reader.js')).readJson(text, sink, limits),
    write: createJsonWriter(version),
  };
}
