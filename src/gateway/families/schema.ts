import * as z from 'zod';
import { OUTCOMES } from '../../model/families/family.js';
import { AGENCY_ID, COMPONENT_ID, ID, VERSION } from '../../model/structures/identity.js';

// The YAML is read with every scalar as text, so that a code such as 0000 or NO stays what it is.
const flag = z.enum(['true', 'false']).transform((text) => text === 'true');
const count = z
  .string()
  .regex(/^[1-9]\d*$/, 'must be a whole number above 0')
  .transform(Number);
const days = count.pipe(z.number().max(500));
const months = count.pipe(z.number().max(24));
const amount = z
  .string()
  .regex(/^\d+(\.\d+)?$/, 'must be a number, such as 0.25')
  .transform(Number);
const id = z.string().regex(ID, 'must be letters, digits, _, @, $ and -');
const componentId = z.string().regex(COMPONENT_ID, 'must be a letter, and then letters, digits, _ and -');
const codes = z.union([z.string().transform((code) => [code]), z.array(z.string()).min(1)]);
const selector = z.record(z.string(), codes);
const frequency = z.enum(['A', 'S', 'H', 'Q', 'M', 'W', 'D']);
const outcome = z.enum(OUTCOMES);

const component = { id: componentId, name: z.string().optional(), codelist: componentId.optional() };

const number = z
  .string()
  .regex(/^-?\d+(\.\d+)?$/, 'must be a number, such as 0.25')
  .transform(Number);
const check = { when: selector.optional(), severity: z.enum(['warning', 'error']).default('warning') };
const checks = z.strictObject({
  linear: z.array(z.strictObject({ ...check, over: codes, equations: z.array(z.string()).min(1) })).default([]),
  outliers: z
    .array(z.strictObject({ ...check, percent: amount.default(0), absolute: amount.default(0), times: amount }))
    .default([]),
  stocks: z.array(z.strictObject(check)).default([]),
  ranges: z
    .array(
      z.strictObject({
        ...check,
        above: number.optional(),
        min: number.optional(),
        max: number.optional(),
        advice: z.string().optional(),
      }),
    )
    .default([]),
});

const ownCodes = z.record(z.string(), id);
const relative = z.union([z.string(), ownCodes]);
const selected = { when: selector.optional(), unless: selector.optional() };
const derivation = z.discriminatedUnion('make', [
  z.strictObject({
    ...selected,
    make: z.literal('flow'),
    result: ownCodes,
    stock: ownCodes,
    adjustments: z.array(relative).default([]),
  }),
  z.strictObject({
    ...selected,
    make: z.literal('index'),
    result: ownCodes,
    stock: ownCodes,
    flow: relative,
    base: z.string(),
  }),
  z.strictObject({ ...selected, make: z.literal('growth'), result: ownCodes, index: ownCodes }),
  z.strictObject({ ...selected, make: z.literal('total'), area: id, stock: relative.optional() }),
  z.strictObject({ ...selected, make: z.literal('average'), area: id, weights: z.array(relative).min(1) }),
]);

/** The shape of a family file. docs/families.md describes it. */
export const FAMILY_FILE = z.strictObject({
  flow: z.strictObject({
    agency: z.string().regex(AGENCY_ID, 'must be the id of an agency, such as ECB'),
    id,
    version: z.string().regex(VERSION, 'must be a version, such as 1.0'),
    name: z.string().min(1),
  }),
  structure: z.strictObject({ id: componentId, name: z.string().min(1) }),
  category: z.strictObject({ id, name: z.string().min(1) }).optional(),
  dimensions: z.array(z.strictObject(component)).min(1),
  attributes: z.array(
    z.strictObject({
      ...component,
      level: z.enum(['observation', 'series', 'siblings']),
      setBy: z.enum(['reporter', 'compiler']),
      maxLength: count.optional(),
      mandatory: flag.optional(),
      derive: z.enum(['frequency', 'code-names']).optional(),
    }),
  ),
  defaults: z.array(z.strictObject({ when: selector.optional(), set: z.record(z.string(), z.string()) })).default([]),
  statuses: z.array(id).min(1),
  compilerOnly: z.array(selector).default([]),
  significant: z
    .array(z.strictObject({ when: selector.optional(), percent: amount.optional(), absolute: amount.optional() }))
    .default([]),
  deadlines: z
    .array(
      z.strictObject({
        freq: frequency,
        when: selector.optional(),
        workingDay: days.optional(),
        lastDayOfMonth: months.optional(),
        lastWorkingDayOfMonth: months.optional(),
      }),
    )
    .default([]),
  cycleWorkingDays: days.default(4),
  checks: checks.prefault({}),
  areas: z.record(z.string(), z.record(z.string(), codes)).default({}),
  derivations: z.array(derivation).default([]),
  policy: z
    .array(
      z.strictObject({
        with: z
          .strictObject({
            change: z.enum(['any', 'new']),
            periods: z.array(z.enum(['current', 'previous'])).min(1),
            freq: frequency.optional(),
            endsInMonth: count.pipe(z.number().max(12)).optional(),
          })
          .optional(),
        during: z.literal('production-cycle').optional(),
        withoutNote: outcome,
        withNote: outcome,
      }),
    )
    .min(1),
});

export type FamilyFile = z.output<typeof FAMILY_FILE>;
