import * as z from 'zod';
import { acceptFinding, explainFinding, listFindings } from '../../gateway/quality/findings.js';
import { quoteFindings } from '../../gateway/reads/quoted-values.js';
import { FINDING_STATUSES } from '../../model/transmissions/quality-finding.js';
import { sendAuditedJson } from '../audit-reads.js';
import { callerOf } from '../authentication.js';
import type { Context } from '../context.js';
import { choice, recordId, wholeNumber } from '../parameter-types.js';
import { defineRoute, type Route } from '../route.js';
import { DESCRIPTIONS, SHARED } from '../shared-parameters.js';
import { buildNextPageUrl, PAGING } from './paging.js';
import { readReason, REASON_QUERY } from './reason.js';

const FINDING_SEGMENTS = z.object({ id: recordId('finding').describe(DESCRIPTIONS.id) });

const FINDINGS_QUERY = z.object({
  flow: SHARED.flow,
  area: SHARED.area,
  transmission: wholeNumber().optional().describe('Only what this transmission has brought.'),
  status: choice([...FINDING_STATUSES, 'all'], { isListed: false })
    .default('open')
    .describe(DESCRIPTIONS.status),
  limit: PAGING.limit,
  before: PAGING.before,
});

/** Returns the routes that list, explain and accept the findings of the quality checks. */
export function createQualityRoutes(context: Context): Route[] {
  const { gateway } = context;
  const createUpdateRoute = (verb: string, summary: string, updateFinding: typeof explainFinding): Route =>
    defineRoute({
      method: 'post',
      path: `/api/findings/:id/${verb}`,
      summary,
      segments: FINDING_SEGMENTS,
      query: REASON_QUERY,
      requestBody: ['Reason'],
      responses: { 200: ['QualityFinding'] },
      async handle(request, response, { segments, query }) {
        const id = segments.get('id');
        const reason = await readReason(request, query, gateway.limits);
        const finding = await updateFinding(gateway, callerOf(response), id, reason);
        sendAuditedJson(context, response, finding, quoteFindings([finding]));
      },
    });
  return [
    defineRoute({
      method: 'get',
      path: '/api/findings',
      summary: 'The open findings of the quality checks, newest first',
      query: FINDINGS_QUERY,
      responses: { 200: ['QualityFindings'] },
      async handle(request, response, { query }) {
        const status = query.get('status');
        const { findings, total, before } = await listFindings(gateway, callerOf(response), {
          status: status === 'all' ? undefined : status,
          flow: query.get('flow'),
          areas: query.get('area'),
          transmission: query.get('transmission'),
          before: query.get('before'),
          limit: query.get('limit'),
        });
        const page = { findings, total, next: buildNextPageUrl(request, 'before', before) };
        sendAuditedJson(context, response, page, quoteFindings(findings));
      },
    }),
    createUpdateRoute('explain', 'Say why the data of a finding are right', explainFinding),
    createUpdateRoute('accept', "Accept a finding's explanation, and so close it", acceptFinding),
  ];
}
