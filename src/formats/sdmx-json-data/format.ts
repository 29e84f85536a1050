import type { DataFormat } from '../format.js';
import { jsonWriter, type JsonVersion } from './writer.js';

/** The working draft, which the ECB serves. */
export const jsonDraft = formatOf('jsondata', '1.0.0-wd');
export const sdmxJson1 = formatOf('sdmx-json-1.0', '1.0.0');
export const sdmxJson2 = formatOf('sdmx-json-2.0', '2.0.0');
export const sdmxJson21 = formatOf('sdmx-json-2.1', '2.1.0');

function formatOf(name: string, version: JsonVersion): DataFormat {
  return {
    names: [name],
    mediaTypes: [`application/vnd.sdmx.data+json;version=${version}`, 'application/json'],
    recognises: (beginning) => beginning.trimStart().startsWith('{'),
    marksTests: true,
    oneFlow: version.startsWith('1'),
    // Loaded here, so that other files do not wait for its libraries.
    read: async (text, sink, limits) => (await import('./reader.js')).readJson(text, sink, limits),
    write: jsonWriter(version),
  };
}
