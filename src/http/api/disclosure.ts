import * as z from 'zod';
import { requireCompiler } from '../../model/access/caller.js';
import { callerOf } from '../authentication.js';
import type { Context } from '../context.js';
import { defineRoute, type Route } from '../route.js';
import { DESCRIPTIONS } from '../shared-parameters.js';

const SEGMENTS = z.object({ id: z.string().describe(DESCRIPTIONS.id) });
const QUERY = z.object({
  reader: z.string().optional().describe("`public`, `consumer` or an account's name. The default is all readers."),
});

/** Returns the route that lists the hidden values which a reader can work out. */
export function createDisclosureRoutes({ jobs }: Context): Route[] {
  return [
    defineRoute({
      method: 'get',
      path: '/api/flows/:id/disclosure',
      summary: 'The hidden values that a reader can work out from what has been served',
      segments: SEGMENTS,
      query: QUERY,
      responses: { 200: ['DisclosureAudit'] },
      async handle(_request, response, { segments, query }) {
        const caller = callerOf(response);
        requireCompiler(caller, 'audit what can be worked out');
        const audit = { flow: segments.get('id'), reader: query.get('reader') };
        response.json(await jobs.run('auditDisclosure', { caller, query: audit }));
      },
    }),
  ];
}
