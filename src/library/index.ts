/*
 * The entry point `sdmx-gateway`: the functions that work on a file alone, without a store or a server.
 *
 * Whatever the three entry points (this file, client.ts and server.ts) export is promised to users for ever. Their
 * signatures use only types that are declared for the library, so that the internal types stay free to change.
 * docs/library.md is the manual.
 */
export { GatewayError, type ReportedFinding as Finding } from '../model/errors.js';
export { convert, type ConvertOptions } from './convert.js';
export type { Input, ValidateOptions } from './options.js';
export { readSeries, type Observation, type ReadSeriesOptions, type Series } from './read-series.js';
export type { ValidationReport } from './results.js';
export { validate } from './validate.js';
