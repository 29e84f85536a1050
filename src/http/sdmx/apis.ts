import type { Request } from 'express';
import { DATA_FORMATS } from '../../formats/data-formats.js';
import { named, type DataFormat, type Named } from '../../formats/format.js';
import { STRUCTURE_FORMATS, type StructureFormat } from '../../formats/structure-formats.js';
import type { MlVersion } from '../../formats/xml/sdmx.js';
import { negotiate } from '../negotiation.js';
import type { Parameters } from '../parameters.js';

/** What sets the two versions of SDMX REST apart, beside their paths and parameters. */
export interface Api {
  /** In order of preference. */
  readonly dataFormats: readonly DataFormat[];
  readonly structureFormats: readonly StructureFormat[];
  readonly schemaEditions: readonly MlVersion[];
  /** The status of an answer to `updatedAfter` where nothing has changed. */
  readonly nothingNew: number;
}

export const REST_1: Api = {
  dataFormats: DATA_FORMATS,
  structureFormats: STRUCTURE_FORMATS,
  schemaEditions: ['2.1', '3.0'],
  nothingNew: 304,
};

/** The standard makes SDMX-JSON the default here. Plain XML stays SDMX-ML 2.1, which is all that rsdmx reads. */
export const REST_2: Api = {
  dataFormats: preferring(DATA_FORMATS, 'sdmx-json-2.1', 'sdmx-csv-2.1'),
  structureFormats: preferring(STRUCTURE_FORMATS, 'sdmx-json-2.0'),
  schemaEditions: ['3.0', '2.1'],
  nothingNew: 204,
};

/** `format=` beats Accept. With the format come the parameters that Accept gives for it. */
export function formatOf<T extends Named>(
  formats: readonly T[],
  request: Request,
  parameters: Parameters,
): [T, ReadonlyMap<string, string>] {
  const name = parameters.text('format');
  return name === undefined ? negotiate(request.headers.accept, formats) : [named(formats, name), new Map()];
}

export function mediaTypesOf(formats: readonly Named[]): string[] {
  return formats.map(({ mediaTypes }) => mediaTypes[0]);
}

function preferring<T extends Named>(formats: readonly T[], ...names: string[]): T[] {
  return [...new Set([...names.map((name) => named(formats, name)), ...formats])];
}
