import { acceptFinding, explainFinding, listFindings } from '../../gateway/quality/findings.js';
import { GatewayError } from '../../model/errors.js';
import { FINDING_STATUSES } from '../../model/transmissions/quality-finding.js';
import { quote } from '../../model/text.js';
import { callerOf } from '../authentication.js';
import type { Context } from '../context.js';
import { segment, type Route } from '../route.js';
import { nextPage, pageSize } from './paging.js';
import { reasonIn } from './reason.js';

/** The findings of the quality checks: listing, explaining and accepting them. */
export function qualityRoutes({ gateway }: Context): Route[] {
  const remark = (verb: string, summary: string, act: typeof explainFinding): Route => ({
    method: 'post',
    path: `/api/findings/:id/${verb}`,
    summary,
    query: ['reason'],
    takes: ['Reason'],
    gives: { 200: ['QualityFinding'] },
    async handle(request, response, parameters) {
      const id = segment(request, 'id')!;
      if (!/^\d{1,9}$/.test(id)) throw new GatewayError('not-found', `${quote(id)} is not the id of a finding.`);
      const reason = parameters.text('reason') ?? (await reasonIn(request, gateway.limits));
      response.json(await act(gateway, callerOf(response), Number(id), reason));
    },
  });
  return [
    {
      method: 'get',
      path: '/api/findings',
      summary: 'The open findings of the quality checks, newest first',
      query: ['flow', 'area', 'transmission', 'status', 'limit', 'before'],
      gives: { 200: ['QualityFindings'] },
      async handle(request, response, parameters) {
        const status = parameters.choice('status', [...FINDING_STATUSES, 'all']) ?? 'open';
        const { findings, total, before } = await listFindings(gateway, callerOf(response), {
          status: status === 'all' ? undefined : status,
          flow: parameters.text('flow'),
          areas: parameters.list('area'),
          transmission: parameters.count('transmission'),
          before: parameters.count('before'),
          limit: pageSize(parameters),
        });
        response.json({ findings, total, next: nextPage(request, 'before', before) });
      },
    },
    remark('explain', 'Say why the data of a finding are right', explainFinding),
    remark('accept', "Accept a finding's explanation, and so close it", acceptFinding),
  ];
}
