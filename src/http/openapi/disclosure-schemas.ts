import * as z from 'zod';
import { SUPPRESSION_MODES } from '../../model/families/family.js';
import { DISCLOSURE_KINDS, type DisclosureAudit } from '../../model/transmissions/disclosure.js';

const time = z.iso.datetime();
const count = z.int().nonnegative();

const term = z.object({
  flow: z.string(),
  key: z.string(),
  period: z.string(),
  factor: z.number().nullable().describe('Null where the value follows by more than a sum.'),
  vintage: time.nullable().describe('Null for a value that the reader knows, but has not reported.'),
});

/** The schema of the disclosure audit, by its name in `/openapi.json`. */
export const DISCLOSURE_SCHEMAS = {
  DisclosureAudit: z.object({
    flow: z.string(),
    suppression: z.enum(SUPPRESSION_MODES),
    asOf: time,
    recoverable: count.describe('How many rows give a value away. A `change` does not.'),
    summary: z.array(z.object({ area: z.string().nullable(), primary: count, secondary: count, derived: count })),
    rows: z.array(
      z.object({
        key: z.string(),
        period: z.string(),
        vintage: time,
        reader: z.string(),
        kind: z.enum(DISCLOSURE_KINDS),
        terms: z.array(term),
      }),
    ),
  }) satisfies z.ZodType<DisclosureAudit>,
};
