import type { StructureMessage } from '../model/queries/message.js';
import type { Languages } from '../model/structures/language.js';
import { writeCodes } from './codelist-csv/writer.js';
import type { NamedFormat } from './format.js';
import { writeJsonStructures } from './sdmx-json-structure/writer.js';
import { writeStructures } from './sdmx-ml-structure/writer.js';

/** A format in which the gateway writes structure messages. */
export interface StructureFormat extends NamedFormat {
  write(message: StructureMessage, languages: Languages): Iterable<string>;
}

/** Every format in which the gateway writes structures. */
export const STRUCTURE_FORMATS: readonly StructureFormat[] = [
  {
    names: ['sdmx-ml-2.1'],
    mediaTypes: ['application/vnd.sdmx.structure+xml;version=2.1', 'application/xml', 'text/xml'],
    write: (message, languages) => writeStructures(message, '2.1', languages),
  },
  {
    names: ['sdmx-ml-3.0'],
    mediaTypes: ['application/vnd.sdmx.structure+xml;version=3.0.0'],
    write: (message, languages) => writeStructures(message, '3.0', languages),
  },
  {
    names: ['sdmx-json-1.0'],
    mediaTypes: ['application/vnd.sdmx.structure+json;version=1.0.0', 'application/json'],
    write: (message, languages) => writeJsonStructures(message, '2.1', languages),
  },
  {
    names: ['sdmx-json-2.0'],
    mediaTypes: ['application/vnd.sdmx.structure+json;version=2.0.0', 'application/json'],
    write: (message, languages) => writeJsonStructures(message, '3.0', languages),
  },
  { names: ['csv'], mediaTypes: ['text/csv'], write: writeCodes },
];
