import type { Request, Response } from 'express';
import * as z from 'zod';
import { withSpool } from '../../gateway/files/file-source.js';
import { quoteReceipt } from '../../gateway/reads/quoted-values.js';
import { findFile, findReceipt, listReceipts } from '../../gateway/transmissions/receipts.js';
import { checkMayTransmit } from '../../model/access/caller.js';
import { GatewayError } from '../../model/errors.js';
import { citeLimit } from '../../model/limits.js';
import { parseEmbargo } from '../../model/transmissions/embargo.js';
import { RECEIPT_STATUSES, type ReceiptStatus } from '../../model/transmissions/receipt.js';
import { DECIMAL_MARKS } from '../../model/transmissions/transmission.js';
import { auditFile, sendAuditedJson } from '../audit-reads.js';
import { callerOf } from '../authentication.js';
import { sendBody } from '../body.js';
import type { Context } from '../context.js';
import { choice, flag, recordId } from '../parameter-types.js';
import type { Parameters } from '../parameters.js';
import { defineRoute, NO_PARAMETERS, type Route } from '../route.js';
import { DESCRIPTIONS, SHARED } from '../shared-parameters.js';
import { buildNextPageUrl, PAGING } from './paging.js';
import { saveUpload } from './upload.js';

const PATH = '/api/transmissions';
const HTTP_STATUSES: Readonly<Record<ReceiptStatus, number>> = { accepted: 201, held: 202, rejected: 422 };

/** The path of a route that is about one transmission. */
export const TRANSMISSION_SEGMENTS = z.object({ id: recordId('transmission').describe(DESCRIPTIONS.id) });

const TRANSMIT_QUERY = z.object({
  flow: SHARED.flow,
  note: z.string().optional().describe('Explains the revisions in the file.'),
  dryRun: SHARED.dryRun,
  ignoreTest: flag.describe('Stores a message that is marked as a test.'),
  decimal: choice(DECIMAL_MARKS)
    .optional()
    .describe("The decimal mark of a table's numbers, where the file does not show it."),
  ignoreColumn: z.array(z.string()).optional().meta({
    isRepeatable: true,
    description: 'The heading of an unread column, or the name of an unread sheet, that does not matter.',
  }),
  // An empty embargo is an error, because a script whose variable is not set must not publish its file at once.
  embargo: z.string().transform(parseEmbargo).optional().meta({
    rejectsEmpty: true,
    description: 'Holds the file until this time. A time without a zone is Frankfurt time.',
  }),
});

const RECEIPTS_QUERY = z.object({
  status: choice(RECEIPT_STATUSES, { isListed: false }).optional().describe(DESCRIPTIONS.status),
  flow: SHARED.flow,
  limit: PAGING.limit,
  before: PAGING.before,
});

const IDEMPOTENCY_KEY = z
  .string()
  .regex(/^[ -~]{1,255}$/)
  .optional();

/** Returns the routes that receive a file, and that give receipts and the files as they were sent. */
export function createTransmissionRoutes(context: Context): Route[] {
  const { gateway, metrics } = context;
  let underWay = 0;
  return [
    defineRoute({
      method: 'post',
      path: PATH,
      summary: 'Transmit a file. A dry run answers 200',
      query: TRANSMIT_QUERY,
      requestBody: ['application/octet-stream', 'multipart/form-data'],
      responses: { 200: ['Receipt'], 201: ['Receipt'], 202: ['Receipt'], 422: ['Receipt', 'application/problem+json'] },
      async handle(request, response, { query }) {
        checkMayTransmit(callerOf(response));
        // The limit counts only the transmissions that wait. One more is under way: the one that is being processed.
        if (underWay > gateway.limits['waiting-transmissions']) {
          throw new GatewayError(
            'unavailable',
            `More transmissions wait than ${citeLimit(gateway.limits, 'waiting-transmissions')}. Send it again shortly.`,
          );
        }
        metrics.underWay.set(++underWay);
        await receiveFile(context, request, response, query).finally(() => metrics.underWay.set(--underWay));
      },
    }),
    defineRoute({
      method: 'get',
      path: PATH,
      summary: 'Receipts, newest first',
      query: RECEIPTS_QUERY,
      responses: { 200: ['Receipts'] },
      async handle(request, response, { query }) {
        const { receipts, before } = await listReceipts(gateway, callerOf(response), {
          status: query.get('status'),
          flow: query.get('flow'),
          before: query.get('before'),
          limit: query.get('limit'),
        });
        const page = { transmissions: receipts, next: buildNextPageUrl(request, 'before', before) };
        sendAuditedJson(
          context,
          response,
          page,
          receipts.flatMap((receipt) => quoteReceipt(receipt)),
        );
      },
    }),
    defineRoute({
      method: 'get',
      path: `${PATH}/:id`,
      summary: 'One receipt',
      segments: TRANSMISSION_SEGMENTS,
      query: NO_PARAMETERS,
      responses: { 200: ['Receipt'] },
      async handle(_request, response, { segments }) {
        const receipt = await findReceipt(gateway, callerOf(response), segments.get('id'));
        sendAuditedJson(context, response, receipt, quoteReceipt(receipt));
      },
    }),
    defineRoute({
      method: 'get',
      path: `${PATH}/:id/file`,
      summary: 'The file as it was sent',
      segments: TRANSMISSION_SEGMENTS,
      query: NO_PARAMETERS,
      responses: { 200: ['application/octet-stream'] },
      async handle(_request, response, { segments }) {
        const id = segments.get('id');
        const { receipt, file } = await findFile(gateway, callerOf(response), id);
        auditFile(context, response, id, receipt);
        // The file may hold anything, HTML too, so a browser must save it and not show it.
        response.setHeader('Content-Disposition', `attachment; filename="transmission-${id}"`);
        await sendBody(response, 'application/octet-stream', file);
      },
    }),
  ];
}

/** Saves the uploaded file, has the job runner process it, and answers with the receipt. */
async function receiveFile(
  context: Context,
  request: Request,
  response: Response,
  query: Parameters<z.output<typeof TRANSMIT_QUERY>>,
): Promise<void> {
  const { gateway, jobs, metrics } = context;
  const options = {
    flow: query.get('flow'),
    decimal: query.get('decimal'),
    ignoreColumns: query.get('ignoreColumn'),
    embargo: query.get('embargo'),
    dryRun: query.get('dryRun') ?? false,
    ignoreTest: query.get('ignoreTest') ?? false,
    idempotencyKey: parseIdempotencyKey(request),
  };
  const receipt = await withSpool(async (spool) => {
    // The query and the form may each have a note. Both are kept, unless they are the same.
    const notes = [query.get('note'), await saveUpload(request, spool, gateway.limits, 'transmission-bytes')];
    const note = [...new Set(notes.filter(Boolean))].join('\n');
    return jobs.run('receive', {
      descriptor: spool.fd,
      options: { ...options, note, sender: callerOf(response), receivedAt: gateway.clock() },
    });
  });
  // The receipt of a dry run has no id, and is sent with status 200.
  if (receipt.id !== undefined) {
    response.status(HTTP_STATUSES[receipt.status]).location(`${PATH}/${receipt.id}`);
    metrics.transmissions.inc({ status: receipt.status });
  }
  sendAuditedJson(context, response, receipt, quoteReceipt(receipt, { isAnswerToFile: true }));
}

function parseIdempotencyKey(request: Request): string | undefined {
  const key = IDEMPOTENCY_KEY.safeParse(request.get('Idempotency-Key'));
  if (key.success) return key.data;
  throw new GatewayError('invalid', 'Idempotency-Key must be 1 to 255 printable ASCII characters, such as a UUID.');
}
