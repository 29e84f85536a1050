import { requireCompiler } from '../../model/access/caller.js';
import { callerOf } from '../authentication.js';
import type { Context } from '../context.js';
import type { Route } from '../route.js';
import { nextPage } from './paging.js';
import { reasonIn } from './reason.js';
import { transmissionId } from './transmissions.js';

const CHANGES = { usual: 1000, most: 100_000 };

/** Looking at a held transmission, and deciding on it. */
export function reviewRoutes({ gateway, jobs }: Context): Route[] {
  const decision = (verb: string, outcome: 'approved' | 'rejected'): Route => ({
    method: 'post',
    path: `/api/transmissions/:id/${verb}`,
    summary: `Have a held transmission ${outcome}`,
    query: ['reason'],
    takes: ['Reason'],
    gives: { 200: ['Receipt'] },
    async handle(request, response, parameters) {
      const caller = callerOf(response);
      requireCompiler(caller, 'decide on a transmission');
      const reason = parameters.text('reason') ?? (await reasonIn(request, gateway.limits));
      response.json(await jobs.run('decide', { caller, id: transmissionId(request), outcome, reason }));
    },
  });
  return [
    decision('approve', 'approved'),
    decision('reject', 'rejected'),
    {
      method: 'get',
      path: '/api/transmissions/:id/changes',
      summary: 'What a held transmission would change',
      query: ['offset', 'limit'],
      gives: { 200: ['PendingChanges'] },
      async handle(request, response, parameters) {
        const [offset, limit] = [
          parameters.count('offset', 0) ?? 0,
          parameters.count('limit', 1, CHANGES.most) ?? CHANGES.usual,
        ];
        const { changes, total } = await jobs.run('pendingChanges', {
          caller: callerOf(response),
          id: transmissionId(request),
          offset,
          limit,
        });
        response.json({
          changes,
          total,
          next: nextPage(request, 'offset', offset + limit < total ? offset + limit : undefined),
        });
      },
    },
  ];
}
