/*
 * The shape of a family file: its keys, and the form of each value. docs/families.md explains what they mean.
 * The YAML is read with every scalar as text, so that a code such as 0000 or NO stays what it is. That is why the
 * numbers and booleans here start as strings. Whether a dimension or a code exists is checked later, in rules.ts.
 */
import * as z from 'zod';
import { POLICY_OUTCOMES, SUPPRESSION_MODES } from '../../model/families/family.js';
import {
  AGENCY_ID_PATTERN,
  COMPONENT_ID_PATTERN,
  ID_PATTERN,
  VERSION_PATTERN,
} from '../../model/structures/identity.js';

const boolean = z.enum(['true', 'false']).transform((text) => text === 'true');
const count = z
  .string()
  .regex(/^[1-9]\d*$/, 'must be a whole number above 0')
  .transform(Number);
const days = count.pipe(z.number().max(500));
const months = count.pipe(z.number().max(24));
const unsignedNumber = z
  .string()
  .regex(/^\d+(\.\d+)?$/, 'must be a number, such as 0.25')
  .transform(Number);
const id = z.string().regex(ID_PATTERN, 'must be letters, digits, _, @, $ and -');
const componentId = z.string().regex(COMPONENT_ID_PATTERN, 'must be a letter, and then letters, digits, _ and -');
/** A list of codes or ids. A single one may be written without brackets. */
const codeList = z.union([z.string().transform((code) => [code]), z.array(z.string()).min(1)]);
/** Selects series by their codes, such as `{ DATA_TYPE: ['4', '5'], BS_SUFFIX: E }`. */
const selector = z.record(z.string(), codeList);
const frequency = z.enum(['A', 'S', 'H', 'Q', 'M', 'W', 'D']);
const outcome = z.enum(POLICY_OUTCOMES);

const componentFields = { id: componentId, name: z.string().optional(), codelist: componentId.optional() };

const signedNumber = z
  .string()
  .regex(/^-?\d+(\.\d+)?$/, 'must be a number, such as 0.25')
  .transform(Number);
/** The fields that every quality check has. */
const checkFields = { when: selector.optional(), severity: z.enum(['warning', 'error']).default('warning') };
const checks = z.strictObject({
  linear: z
    .array(z.strictObject({ ...checkFields, over: codeList, equations: z.array(z.string()).min(1) }))
    .default([]),
  outliers: z
    .array(
      z.strictObject({
        ...checkFields,
        percent: unsignedNumber.default(0),
        absolute: unsignedNumber.default(0),
        times: unsignedNumber,
      }),
    )
    .default([]),
  stocks: z.array(z.strictObject(checkFields)).default([]),
  ranges: z
    .array(
      z.strictObject({
        ...checkFields,
        above: signedNumber.optional(),
        min: signedNumber.optional(),
        max: signedNumber.optional(),
        advice: z.string().optional(),
      }),
    )
    .default([]),
});

/** The codes in which one series differs from another in the same flow, such as `{ DATA_TYPE: '1' }`. */
const codeByDimension = z.record(z.string(), id);
/** An input of a derivation: a whole key in another family as text, or the codes that differ in this family. */
const input = z.union([z.string(), codeByDimension]);
const resultSelectors = { when: selector.optional(), unless: selector.optional() };
const derivation = z.discriminatedUnion('make', [
  z.strictObject({
    ...resultSelectors,
    make: z.literal('flow'),
    result: codeByDimension,
    stock: codeByDimension,
    adjustments: z.array(input).default([]),
  }),
  z.strictObject({
    ...resultSelectors,
    make: z.literal('index'),
    result: codeByDimension,
    stock: codeByDimension,
    flow: input,
    base: z.string(),
  }),
  z.strictObject({ ...resultSelectors, make: z.literal('growth'), result: codeByDimension, index: codeByDimension }),
  z.strictObject({ ...resultSelectors, make: z.literal('total'), area: id, stock: input.optional() }),
  z.strictObject({ ...resultSelectors, make: z.literal('average'), area: id, weights: z.array(input).min(1) }),
]);

/** The schema of a whole family file. An unknown key is an error, so that a typo cannot switch a rule off unnoticed. */
export const FAMILY_FILE = z.strictObject({
  flow: z.strictObject({
    agency: z.string().regex(AGENCY_ID_PATTERN, 'must be the id of an agency, such as ECB'),
    id,
    version: z.string().regex(VERSION_PATTERN, 'must be a version, such as 1.0'),
    name: z.string().min(1),
  }),
  structure: z.strictObject({ id: componentId, name: z.string().min(1) }),
  category: z.strictObject({ id, name: z.string().min(1) }).optional(),
  dimensions: z.array(z.strictObject(componentFields)).min(1),
  attributes: z.array(
    z.strictObject({
      ...componentFields,
      level: z.enum(['observation', 'series', 'siblings']),
      setBy: z.enum(['reporter', 'compiler']),
      maxLength: count.optional(),
      mandatory: boolean.optional(),
      derive: z.enum(['frequency', 'code-names']).optional(),
    }),
  ),
  defaults: z.array(z.strictObject({ when: selector.optional(), set: z.record(z.string(), z.string()) })).default([]),
  statuses: z.array(id).min(1),
  compilerOnly: z.array(selector).default([]),
  significant: z
    .array(
      z.strictObject({
        when: selector.optional(),
        percent: unsignedNumber.optional(),
        absolute: unsignedNumber.optional(),
      }),
    )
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
  areas: z.record(z.string(), z.record(z.string(), codeList)).default({}),
  derivations: z.array(derivation).default([]),
  frequencies: z.array(z.strictObject({ when: selector.optional(), relation: z.enum(['last', 'sum']) })).default([]),
  // A file that was written before this key existed goes on serving the same data, so the default hides nothing.
  suppression: z
    .union(
      [
        z.enum(SUPPRESSION_MODES).transform((mode) => ({ mode, keep: [] })),
        z.strictObject({ mode: z.enum(SUPPRESSION_MODES).default('apply'), keep: z.array(selector).default([]) }),
      ],
      { error: 'must be off, warn or apply, or { mode, keep } with a list of selectors to keep' },
    )
    .prefault('warn'),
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

/** The content of a family file, with its numbers and booleans converted and its defaults filled in. */
export type FamilyFile = z.output<typeof FAMILY_FILE>;
