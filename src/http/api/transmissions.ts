import type { Request, Response } from 'express';
import { withSpool } from '../../gateway/files.js';
import { findFile, findReceipt, listReceipts } from '../../gateway/receipts.js';
import { checkMayTransmit } from '../../gateway/receive.js';
import { Refusal } from '../../model/errors.js';
import { citeLimit } from '../../model/limits.js';
import { RECEIPT_STATUSES, type ReceiptStatus } from '../../model/receipt.js';
import { quote } from '../../model/text.js';
import { readerOf } from '../authentication.js';
import { sendBody } from '../body.js';
import type { Context } from '../context.js';
import { Parameters } from '../parameters.js';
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
      async handle(request, response) {
        checkMayTransmit(readerOf(response));
        // One is being received, and the others wait.
        if (underWay > gateway.limits['waiting-transmissions']) {
          throw new Refusal(
            'unavailable',
            `More transmissions wait than ${citeLimit(gateway.limits, 'waiting-transmissions')}. Send it again shortly.`,
          );
        }
        metrics.underWay.set(++underWay);
        await transmit(context, request, response).finally(() => metrics.underWay.set(--underWay));
      },
    },
    { method: 'get', path: PATH, handle: (request, response) => list(context, request, response) },
    {
      method: 'get',
      path: `${PATH}/:id`,
      handle: async (request, response) =>
        void response.json(await findReceipt(gateway, readerOf(response), idOf(request))),
    },
    {
      method: 'get',
      path: `${PATH}/:id/file`,
      async handle(request, response) {
        const file = await findFile(gateway, readerOf(response), idOf(request));
        // Whatever was sent, a browser must save it and not show it.
        response.setHeader('Content-Disposition', `attachment; filename="transmission-${idOf(request)}"`);
        await sendBody(response, 'application/octet-stream', file);
      },
    },
  ];
}

async function transmit({ gateway, writer, metrics }: Context, request: Request, response: Response): Promise<void> {
  const parameters = new Parameters(request, ['flow', 'note', 'dryRun', 'ignoreTest']);
  const options = {
    flow: parameters.text('flow'),
    dryRun: parameters.flag('dryRun'),
    ignoreTest: parameters.flag('ignoreTest'),
  };
  const idempotencyKey = request.get('Idempotency-Key');
  if (idempotencyKey !== undefined && !/^[ -~]{1,255}$/.test(idempotencyKey)) {
    throw new Refusal('invalid', 'Idempotency-Key must be 1 to 255 printable ASCII characters, such as a UUID.');
  }
  const receipt = await withSpool(async (spool) => {
    const notes = [parameters.text('note'), await saveUpload(request, spool, gateway.limits, 'transmission-bytes')];
    const note = [...new Set(notes.filter(Boolean))].join('\n');
    return writer.run('receive', {
      descriptor: spool.fd,
      envelope: { ...options, note, idempotencyKey, sender: readerOf(response), receivedAt: gateway.clock() },
    });
  });
  if (receipt.id !== undefined) {
    response.status(STATUS_CODES[receipt.status]).location(`${PATH}/${receipt.id}`);
    metrics.transmissions.inc({ status: receipt.status });
  }
  response.json(receipt);
}

async function list({ gateway }: Context, request: Request, response: Response): Promise<void> {
  const parameters = new Parameters(request, ['status', 'flow', 'limit', 'before']);
  const { receipts, before } = await listReceipts(gateway, readerOf(response), {
    status: parameters.choice('status', RECEIPT_STATUSES),
    flow: parameters.text('flow'),
    before: parameters.count('before'),
    limit: pageSize(parameters),
  });
  response.json({ transmissions: receipts, next: nextPage(request, 'before', before) });
}

function idOf(request: Request): number {
  new Parameters(request, []);
  return transmissionId(request);
}

export function transmissionId(request: Request): number {
  const text = segment(request, 'id')!;
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new Refusal('not-found', `${quote(text)} is not the id of a transmission.`);
}
