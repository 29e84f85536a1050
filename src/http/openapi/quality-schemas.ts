import * as z from 'zod';
import type { DerivedValue } from '../../gateway/derived/formula.js';
import { FINDING_STATUSES, QUALITY_RULES, type QualityFinding } from '../../model/transmissions/quality-finding.js';

const time = z.iso.datetime();
const count = z.int().nonnegative();
const value = z.number().nullable();
/** An explanation or an acceptance of a finding: who gave it, when, and with what text. */
const remark = z.object({ by: z.string(), at: time, text: z.string().nullable() }).nullable();

const finding = z.object({
  id: count,
  status: z.enum(FINDING_STATUSES),
  rule: z.enum(QUALITY_RULES),
  flow: z.string(),
  area: z.string().nullable(),
  key: z.string(),
  period: z.string(),
  message: z.string(),
  terms: z.array(z.object({ key: z.string(), value })),
  transmission: count,
  foundAt: time,
  explanation: remark,
  acceptance: remark,
}) satisfies z.ZodType<QualityFinding>;

const formulaValue = z.object({
  flow: z.string(),
  key: z.string(),
  period: z.string(),
  value,
  attributes: z.record(z.string(), z.string()).nullable().describe('Null where there is no observation.'),
});

/** The schemas of the JSON for quality findings and derived values, by their names in `/openapi.json`. */
export const QUALITY_SCHEMAS = {
  QualityFinding: finding,
  QualityFindings: z.object({ findings: z.array(finding), total: count, next: z.string().nullable() }),
  DerivedPeriods: z.object({ periods: z.array(z.string()) }),
  Derived: formulaValue.extend({
    formula: z.string(),
    compiledAt: time,
    inputs: z.array(formulaValue.extend({ name: z.string() })),
  }) satisfies z.ZodType<DerivedValue>,
};
