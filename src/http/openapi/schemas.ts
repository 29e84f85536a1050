import { DISCLOSURE_SCHEMAS } from './disclosure-schemas.js';
import * as z from 'zod';
import type { Report } from '../../gateway/reporting/status.js';
import type { PendingChange } from '../../gateway/transmissions/pending-changes.js';
import { RECEIPT_STATUSES, REVISION_CLASSES, type Receipt } from '../../model/transmissions/receipt.js';
import { BROWSE_SCHEMAS } from './browse-schemas.js';
import { PUBLICATION_SCHEMAS } from './publication-schemas.js';
import { QUALITY_SCHEMAS } from './quality-schemas.js';

const time = z.iso.datetime();
const count = z.int().nonnegative();
const next = z.string().nullable().describe('The URL of the next page.');
const attributes = z.record(z.string(), z.string()).nullable();

const finding = z.object({
  severity: z.enum(['error', 'warning']),
  rule: z.string(),
  line: count
    .optional()
    .describe("The line of the sender's own file: the row in a workbook, and the segment in GESMES/TS."),
  sheet: z.string().optional(),
  period: z.string().optional(),
  key: z.string().optional(),
  message: z.string(),
});

const receipt = z.object({
  id: count.optional().describe('A dry run has none.'),
  status: z.enum(RECEIPT_STATUSES),
  flows: z.array(z.string()),
  sender: z.string(),
  note: z.string().nullable(),
  receivedAt: time,
  committedAt: time.nullable(),
  sha256: z.string(),
  counts: z.record(z.enum(['series', 'observations', ...REVISION_CLASSES]), count),
  findings: z.array(finding),
  unlistedFindings: z.record(z.string(), count).optional(),
  heldFor: z
    .array(
      z.object({
        until: z.enum(['approval', 'cycle-end', 'embargo']),
        flow: z.string(),
        period: z.string().optional(),
        time: time.optional().describe('The end of an embargo.'),
        senderRevoked: z
          .literal(true)
          .optional()
          .describe("An approval is needed because the sender's account is revoked."),
      }),
    )
    .optional(),
  decision: z
    .object({
      outcome: z.enum(['approved', 'rejected', 'released']),
      by: z.string(),
      at: time,
      reason: z.string().nullable(),
    })
    .optional(),
}) satisfies z.ZodType<Receipt>;

const pendingChange = z.object({
  flow: z.string(),
  key: z.string(),
  period: z.string().nullable(),
  change: z.enum([...REVISION_CLASSES, 'superseded', 'attributes']),
  oldValue: z.number().nullable(),
  newValue: z.number().nullable(),
  oldAttributes: attributes,
  newAttributes: attributes,
}) satisfies z.ZodType<PendingChange>;

const report = z.object({
  flow: z.string(),
  period: z.string(),
  reporter: z.string(),
  areas: z.array(z.string()),
  deadline: z.string(),
  embargo: time.optional().describe('Set while a file of the reporter for this period is held under an embargo.'),
  state: z.enum(['due', 'overdue', 'incomplete', 'complete']),
  late: z.boolean(),
  isFirst: z.boolean(),
  expected: count,
  missingCount: count,
  missing: z.array(z.string()),
}) satisfies z.ZodType<Report>;

const deadline = z.object({
  flow: z.string(),
  freq: z.string(),
  period: z.string(),
  deadline: z.string(),
  cycleEnd: z.string(),
  deadlineAt: time,
  cycleEndAt: time,
  source: z.enum(['loaded', 'counted']),
});

/**
 * The schemas of all JSON bodies, by the names that routes use in `requestBody` and `responses`. They only describe the
 * bodies in `/openapi.json`, and parse nothing. Where a schema has `satisfies`, TypeScript checks it against the type.
 */
export const SCHEMAS = {
  ...BROWSE_SCHEMAS,
  ...QUALITY_SCHEMAS,
  ...DISCLOSURE_SCHEMAS,
  ...PUBLICATION_SCHEMAS,
  Problem: z.object({ type: z.string(), title: z.string(), status: count, detail: z.string() }),
  Health: z.object({ status: z.string() }),
  Receipt: receipt,
  Receipts: z.object({ transmissions: z.array(receipt), next }),
  Reason: z.object({ reason: z.string().nullable().optional() }),
  PendingChanges: z.object({ changes: z.array(pendingChange), total: count, next }),
  Calendar: z.object({ calendar: z.array(deadline) }),
  LoadedRows: z.object({ rows: count }),
  Reports: z.object({ reports: z.array(report) }),
  AuditTrail: z.object({
    events: z.array(
      z.object({ id: count, at: time, actor: z.string(), action: z.string(), subject: z.string(), detail: z.string() }),
    ),
    next,
  }),
};
