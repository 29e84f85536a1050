import * as z from 'zod';
import type { CodePage } from '../../gateway/browse/codelists.js';
import type { FlowDescription } from '../../gateway/browse/flows.js';
import type { SearchResults } from '../../gateway/browse/search.js';
import type { SeriesPage } from '../../gateway/browse/series.js';
import { ROLES } from '../../model/access/caller.js';
import { POLICY_OUTCOMES } from '../../model/families/family.js';
import type { About } from '../api/browse.js';

const text = z.string();
const count = z.int().nonnegative();
const flag = z.boolean();
const textOrNull = text.nullable();
const identity = { ref: text.describe('What names it in a URL.'), agency: text, id: text, version: text, name: text };
const codesByDimension = z.record(text, z.array(text)).describe('Codes by dimension.');
const code = z.object({ id: text, name: textOrNull });
const component = z.object({ id: text, name: text, codelist: textOrNull });
const frequency = z.enum(['year', 'half-year', 'quarter', 'month', 'week', 'day']);
const series = z.object({ key: text, names: z.array(text), observations: count, first: textOrNull, last: textOrNull });

const flow = z.object({
  ...identity,
  isFamily: flag,
  hasDerivations: z.boolean(),
  size: z.object({ series: count, observations: count, first: textOrNull, last: textOrNull }).nullable(),
  updatedAt: textOrNull,
});

/** The data that must come with a revision for a rule of the revision policy to apply. */
const accompanyingData = z.object({
  change: z.enum(['any', 'new']),
  periods: z.array(z.enum(['current', 'previous'])),
  frequency: frequency.optional(),
  endsInMonth: count.optional(),
});

const family = z.object({
  statuses: z.array(code),
  compilerOnly: z.array(codesByDimension),
  significant: z.array(z.object({ when: codesByDimension, percent: z.number(), absolute: z.number() })),
  policy: z.array(
    z.object({
      with: accompanyingData.optional(),
      during: z.literal('production-cycle').optional(),
      withoutNote: z.enum(POLICY_OUTCOMES),
      withNote: z.enum(POLICY_OUTCOMES),
    }),
  ),
  deadlines: z.array(
    z.object({
      frequency,
      when: codesByDimension.optional(),
      workingDay: count.optional(),
      lastDayOfMonth: count.optional(),
      lastWorkingDayOfMonth: count.optional(),
    }),
  ),
  cycleWorkingDays: count,
});

const attribute = component.extend({
  level: z.enum(['observation', 'series', 'siblings', 'group', 'flow']),
  setBy: z.enum(['reporter', 'compiler']),
  mandatory: flag,
  maxLength: count.nullable(),
});

const codelist = z.object({
  ...identity,
  size: count,
  usedBy: z.array(z.object({ flow: text, component: text, isDimension: flag })),
});

const codeEntry = z.object({
  id: text,
  name: text,
  description: textOrNull,
  depth: count,
  hasChildren: flag,
  fits: flag,
  series: z.array(z.object({ flow: text, dimension: text, key: text, count })),
});

/** The schemas of the JSON that the routes of `api/browse.ts` answer with, by their names in `/openapi.json`. */
export const BROWSE_SCHEMAS = {
  About: z.object({
    release: text,
    caller: z.object({ name: text, role: z.enum([...ROLES, 'public']), areas: z.array(text) }),
    mayReadData: flag,
    formats: z.array(z.object({ name: text, mediaType: text })),
  }) satisfies z.ZodType<About>,
  Flows: z.object({ flows: z.array(flow) }),
  Flow: flow.extend({
    structure: text,
    dimensions: z.array(component),
    attributes: z.array(attribute),
    family: family.nullable(),
  }) satisfies z.ZodType<FlowDescription>,
  SeriesPage: z.object({
    total: count,
    observations: count,
    dimensions: z.array(z.object({ id: text, choices: z.array(code.extend({ series: count, chosen: flag })) })),
    series: z.array(series),
  }) satisfies z.ZodType<SeriesPage>,
  Codelists: z.object({ codelists: z.array(codelist) }),
  CodePage: codelist.extend({ total: count, fitting: count, codes: z.array(codeEntry) }) satisfies z.ZodType<CodePage>,
  SearchResults: z.object({
    keys: z.array(
      z.object({
        flow: text,
        key: text,
        series: count.nullable(),
        parts: z.array(z.object({ dimension: component, codes: z.array(code) })),
      }),
    ),
    flows: z.array(z.object({ ref: text, name: text })),
    codes: z.array(z.object({ codelist: text, id: text, name: text })),
    codeCount: count,
    series: z.array(series.extend({ flow: text })),
    seriesCount: count,
  }) satisfies z.ZodType<SearchResults>,
};
