/*
 * The parts of an SDMX-JSON data message that the reader needs, as one schema for all versions. Every version treats
 * null like an absent member. Series and observations are not checked here, because they are parsed later.
 */

import * as z from 'zod';
import { DeferredObject } from '../json/parse.js';

const scalar = z.union([z.string(), z.number(), z.boolean()]);
const list = <T extends z.ZodType>(item: T): z.ZodType<z.output<T>[]> =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);
const links = list(z.object({ urn: z.string().nullish(), href: z.string().nullish() }));
const deferred = z.instanceof(DeferredObject, { error: 'must be an object' }).nullish();

const component = z.object({
  id: z.string(),
  keyPosition: z.number().nullish(),
  default: scalar.nullish(),
  values: z
    .array(
      z
        .object({
          id: scalar.nullish(),
          value: z.unknown().optional(),
          name: z.unknown().optional(),
          values: z.unknown().optional(),
        })
        .nullable(),
    )
    .nullish(),
});
const levels = z.object({
  dataSet: list(component),
  dimensionGroup: list(component),
  series: list(component),
  observation: list(component),
});

const structure = z.object({
  links,
  dimensions: levels,
  attributes: levels.nullish(),
  measures: z.object({ observation: z.array(component).nullish() }).nullish(),
});

const dataSet = z.object({
  links,
  structure: z.number().nullish(),
  action: z.string().nullish(),
  validFrom: z.string().nullish(),
  validTo: z.string().nullish(),
  attributes: list(z.unknown()),
  dimensionGroupAttributes: deferred,
  series: deferred,
  observations: deferred,
});

const header = z.looseObject({ test: z.boolean().nullish() }).nullish();
const data = { structure: structure.nullish(), structures: list(structure), dataSets: list(dataSet) };

/** A whole message. The working draft has its data at the top, and later versions have them under `data`. */
export const MESSAGE_SCHEMA = z.object({
  meta: header,
  header,
  errors: list(z.object({ code: z.unknown().optional() })),
  data: z.object(data).nullish(),
  ...data,
});

/** A dimension, attribute or measure, with the values that the data refer to by index. */
export type JsonComponent = z.output<typeof component>;
/** The components of a data set, by the level at which the message writes them. */
export type JsonStructure = z.output<typeof structure>;
/** A data set whose series, observations and groups have not been parsed yet. */
export type JsonDataSet = z.output<typeof dataSet>;
