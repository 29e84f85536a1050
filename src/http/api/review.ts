import * as z from 'zod';
import { quoteChanges, quoteReceipt } from '../../gateway/reads/quoted-values.js';
import { requireCompiler } from '../../model/access/caller.js';
import { sendAuditedJson } from '../audit-reads.js';
import { callerOf } from '../authentication.js';
import type { Context } from '../context.js';
import { wholeNumber } from '../parameter-types.js';
import { defineRoute, type Route } from '../route.js';
import { DESCRIPTIONS } from '../shared-parameters.js';
import { buildNextPageUrl, PAGING } from './paging.js';
import { readReason, REASON_QUERY } from './reason.js';
import { TRANSMISSION_SEGMENTS } from './transmissions.js';

const CHANGES_QUERY = z.object({
  offset: PAGING.offset,
  limit: wholeNumber(1, 100_000).default(1000).describe(DESCRIPTIONS.limit),
});

/** Returns the routes that show what a held transmission would change, and that approve or reject it. */
export function createReviewRoutes(context: Context): Route[] {
  const { gateway, jobs } = context;
  const createDecisionRoute = (verb: string, outcome: 'approved' | 'rejected'): Route =>
    defineRoute({
      method: 'post',
      path: `/api/transmissions/:id/${verb}`,
      summary: `Have a held transmission ${outcome}`,
      segments: TRANSMISSION_SEGMENTS,
      query: REASON_QUERY,
      requestBody: ['Reason'],
      responses: { 200: ['Receipt'] },
      async handle(request, response, { segments, query }) {
        const caller = callerOf(response);
        requireCompiler(caller, 'decide on a transmission');
        const reason = await readReason(request, query, gateway.limits);
        const receipt = await jobs.run('decide', { caller, id: segments.get('id'), outcome, reason });
        sendAuditedJson(context, response, receipt, quoteReceipt(receipt));
      },
    });
  return [
    createDecisionRoute('approve', 'approved'),
    createDecisionRoute('reject', 'rejected'),
    defineRoute({
      method: 'get',
      path: '/api/transmissions/:id/changes',
      summary: 'What a held transmission would change',
      segments: TRANSMISSION_SEGMENTS,
      query: CHANGES_QUERY,
      responses: { 200: ['PendingChanges'] },
      async handle(request, response, { segments, query }) {
        const offset = query.get('offset');
        const limit = query.get('limit');
        const id = segments.get('id');
        const { changes, total } = await jobs.run('pendingChanges', { caller: callerOf(response), id, offset, limit });
        const nextOffset = offset + limit < total ? offset + limit : undefined;
        const page = { changes, total, next: buildNextPageUrl(request, 'offset', nextOffset) };
        sendAuditedJson(context, response, page, quoteChanges(id, changes));
      },
    }),
  ];
}
