import type { Request, Response } from 'express';
import { withSpool } from '../../gateway/files/file-source.js';
import { findFile, findReceipt, listReceipts } from '../../gateway/transmissions/receipts.js';
import { checkMayTransmit } from '../../model/access/caller.js';
import { GatewayError } from '../../model/errors.js';
import { citeLimit } from '../../model/limits.js';
import { RECEIPT_STATUSES, type ReceiptStatus } from '../../model/transmissions/receipt.js';
import { quote } from '../../model/text.js';
import { DECIMAL_MARKS } from '../../model/transmissions/transmission.js';
import { callerOf } from '../authentication.js';
import { sendBody } from '../body.js';
import type { Context } from '../context.js';
import type { Parameters } from '../parameters.js';
import { segment, type Route } from '../route.js';
import { nextPage, pageSize } from './paging.js';
import { saveUpload } from './upload.js';

const PATH = '/api/transmissions';
const STATUS_CODES: Readonly<Record<ReceiptStatus, number>> = { accepted: 201, held: 202, rejected: 422 };

/** Sending files, and reading receipts. */
export function transmissionRoutes(context: Context): Route[] {
  const { gateway, metrics } = context;
  let underWay = 0;
  return [
    {
      method: 'post',
      path: PATH,
      summary: 'Transmit a file. A dry run answers 200',
      query: ['flow', 'note', 'dryRun', 'ignoreTest', 'decimal'],
      takes: ['application/octet-stream', 'multipart/form-data'],
      gives: { 200: ['Receipt'], 201: ['Receipt'], 202: ['Receipt'], 422: ['Receipt', 'application/problem+json'] },
      async handle(request, response, parameters) {
        checkMayTransmit(callerOf(response));
        // One is being received, and the others wait.
        if (underWay > gateway.limits['waiting-transmissions']) {
          throw new GatewayError(
            'unavailable',
            `More transmissions wait than ${citeLimit(gateway.limits, 'waiting-transmissions')}. Send it again shortly.`,
          );
        }
        metrics.underWay.set(++underWay);
        await transmit(context, request, response, parameters).finally(() => metrics.underWay.set(--underWay));
      },
    },
    {
      method: 'get',
      path: PATH,
      summary: 'Receipts, newest first',
      query: ['status', 'flow', 'limit', 'before'],
      gives: { 200: ['Receipts'] },
      handle: (...call) => list(context, ...call),
    },
    {
      method: 'get',
      path: `${PATH}/:id`,
      summary: 'One receipt',
      query: [],
      gives: { 200: ['Receipt'] },
      handle: async (request, response) =>
        void response.json(await findReceipt(gateway, callerOf(response), transmissionId(request))),
    },
    {
      method: 'get',
      path: `${PATH}/:id/file`,
      summary: 'The file as it was sent',
      query: [],
      gives: { 200: ['application/octet-stream'] },
      async handle(request, response) {
        const file = await findFile(gateway, callerOf(response), transmissionId(request));
        // Whatever was sent, a browser must save it and not show it.
        response.setHeader('Content-Disposition', `attachment; filename="transmission-${transmissionId(request)}"`);
        await sendBody(response, 'application/octet-stream', file);
      },
    },
  ];
}

async function transmit(
  { gateway, jobs, metrics }: Context,
  request: Request,
  response: Response,
  parameters: Parameters,
): Promise<void> {
  const options = {
    flow: parameters.text('flow'),
    decimal: parameters.choice('decimal', DECIMAL_MARKS),
    dryRun: parameters.flag('dryRun'),
    ignoreTest: parameters.flag('ignoreTest'),
  };
  const idempotencyKey = request.get('Idempotency-Key');
  if (idempotencyKey !== undefined && !/^[ -~]{1,255}$/.test(idempotencyKey)) {
    throw new GatewayError('invalid', 'Idempotency-Key must be 1 to 255 printable ASCII characters, such as a UUID.');
  }
  const receipt = await withSpool(async (spool) => {
    const notes = [parameters.text('note'), await saveUpload(request, spool, gateway.limits, 'transmission-bytes')];
    const note = [...new Set(notes.filter(Boolean))].join('\n');
    return jobs.run('receive', {
      descriptor: spool.fd,
      options: { ...options, note, idempotencyKey, sender: callerOf(response), receivedAt: gateway.clock() },
    });
  });
  if (receipt.id !== undefined) {
    response.status(STATUS_CODES[receipt.status]).location(`${PATH}/${receipt.id}`);
    metrics.transmissions.inc({ status: receipt.status });
  }
  response.json(receipt);
}

async function list({ gateway }: Context, request: Request, response: Response, parameters: Parameters): Promise<void> {
  const { receipts, before } = await listReceipts(gateway, callerOf(response), {
    status: parameters.choice('status', RECEIPT_STATUSES),
    flow: parameters.text('flow'),
    before: parameters.count('before'),
    limit: pageSize(parameters),
  });
  response.json({ transmissions: receipts, next: nextPage(request, 'before', before) });
}

export function transmissionId(request: Request): number {
  const text = segment(request, 'id')!;
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new GatewayError('not-found', `${quote(text)} is not the id of a transmission.`);
}
