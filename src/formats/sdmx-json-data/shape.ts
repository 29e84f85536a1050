import * as z from 'zod';
import { Deferred } from '../json/parse.js';

// What the reader needs of a message, in any version. All versions treat null as they treat a member that is absent.

const scalar = z.union([z.string(), z.number(), z.boolean()]);
const list = <T extends z.ZodType>(item: T): z.ZodType<z.output<T>[]> =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);
const links = list(z.object({ urn: z.string().nullish(), href: z.string().nullish() }));
const deferred = z.instanceof(Deferred, { error: 'must be an object' }).nullish();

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

const header = z.object({ test: z.boolean().nullish() }).nullish();
const data = { structure: structure.nullish(), structures: list(structure), dataSets: list(dataSet) };

export const MESSAGE = z.object({
  meta: header,
  header,
  errors: list(z.object({ code: z.unknown().optional() })),
  data: z.object(data).nullish(),
  ...data,
});

export type JsonComponent = z.output<typeof component>;
export type JsonStructure = z.output<typeof structure>;
export type JsonDataSet = z.output<typeof dataSet>;
