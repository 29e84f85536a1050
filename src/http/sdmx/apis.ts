import type { Request } from 'express';
import { DATA_FORMATS } from '../../formats/data-formats.js';
import { findFormat, type DataFormat, type NamedFormat } from '../../formats/format.js';
import { STRUCTURE_FORMATS, type StructureFormat } from '../../formats/structure-formats.js';
import type { MlVersion } from '../../formats/xml/sdmx.js';
import { negotiate } from '../negotiation.js';

/** What sets a version of SDMX REST apart, besides its paths and parameters. Each list is in order of preference. */
export interface RestVersion {
  readonly dataFormats: readonly DataFormat[];
  readonly structureFormats: readonly StructureFormat[];
  /** The versions of SDMX-ML for which a schema query can give an XSD. */
  readonly schemaVersions: readonly MlVersion[];
  /** The status of the answer to `updatedAfter` if nothing has changed. */
  readonly noChangesStatus: number;
}

/** SDMX REST 1.5, which is served under `/service`. */
export const REST_1: RestVersion = {
  dataFormats: DATA_FORMATS,
  structureFormats: STRUCTURE_FORMATS,
  schemaVersions: ['2.1', '3.0'],
  noChangesStatus: 304,
};

/**
 * SDMX REST 2.2, which is served under `/sdmx/v2`. The standard makes SDMX-JSON its default. A request for plain XML
 * still gets SDMX-ML 2.1, because the R package rsdmx reads no later version.
 */
export const REST_2: RestVersion = {
  dataFormats: moveToFront(DATA_FORMATS, 'sdmx-json-2.1', 'sdmx-csv-2.1'),
  structureFormats: moveToFront(STRUCTURE_FORMATS, 'sdmx-json-2.0'),
  schemaVersions: ['3.0', '2.1'],
  noChangesStatus: 204,
};

/**
 * Returns the format that the parameter `format` names, or else the one that the Accept header prefers. The second
 * value holds the parameters that Accept gives for that format, such as `labels=both`.
 */
export function chooseFormat<T extends NamedFormat>(
  formats: readonly T[],
  request: Request,
  name: string | undefined,
): [T, ReadonlyMap<string, string>] {
  return name === undefined ? negotiate(request.headers.accept, formats) : [findFormat(formats, name), new Map()];
}

/** Returns the media type that each format is served as. */
export function mediaTypesOf(formats: readonly NamedFormat[]): string[] {
  return formats.map(({ mediaTypes }) => mediaTypes[0]);
}

function moveToFront<T extends NamedFormat>(formats: readonly T[], ...names: string[]): T[] {
  return [...new Set([...names.map((name) => findFormat(formats, name)), ...formats])];
}
