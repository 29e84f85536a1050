import * as z from 'zod';
import { explainDerivedValue, listDerivedPeriods } from '../../gateway/derived/formula.js';
import { quoteFormula } from '../../gateway/reads/quoted-values.js';
import { requireCompiler } from '../../model/access/caller.js';
import { sendAuditedJson } from '../audit-reads.js';
import { callerOf } from '../authentication.js';
import type { Context } from '../context.js';
import { periodNamed } from '../parameter-types.js';
import { defineRoute, type Route } from '../route.js';
import { DESCRIPTIONS, SHARED } from '../shared-parameters.js';

const FLOW_SEGMENTS = z.object({ id: z.string().describe(DESCRIPTIONS.id) });
const COMPILE_QUERY = z.object({ dryRun: SHARED.dryRun });
const DERIVED_QUERY = z.object({ key: z.string().describe(DESCRIPTIONS.key) });
const FORMULA_QUERY = DERIVED_QUERY.extend({ period: periodNamed('period').describe(DESCRIPTIONS.period) });

/** Returns the routes that compile a flow's derived series, and that show how a value was derived. */
export function createCompilationRoutes(context: Context): Route[] {
  const { gateway, jobs } = context;
  return [
    defineRoute({
      method: 'post',
      path: '/api/flows/:id/compile',
      summary: "Derive a flow's series, as a transmission",
      segments: FLOW_SEGMENTS,
      query: COMPILE_QUERY,
      responses: { 200: ['Receipt'], 201: ['Receipt'] },
      async handle(_request, response, { segments, query }) {
        const caller = callerOf(response);
        requireCompiler(caller, 'compile');
        const dryRun = query.get('dryRun') ?? false;
        const receipt = await jobs.run('compile', { caller, flow: segments.get('id'), dryRun });
        if (receipt.id !== undefined) response.status(201).location(`/api/transmissions/${receipt.id}`);
        response.json(receipt);
      },
    }),
    defineRoute({
      method: 'get',
      path: '/api/flows/:id/derived',
      summary: 'The periods in which a series has a derived value',
      segments: FLOW_SEGMENTS,
      query: DERIVED_QUERY,
      responses: { 200: ['DerivedPeriods'] },
      async handle(_request, response, { segments, query }) {
        const periods = await listDerivedPeriods(gateway, callerOf(response), segments.get('id'), query.get('key'));
        response.json({ periods });
      },
    }),
    defineRoute({
      method: 'get',
      path: '/api/flows/:id/formula',
      summary: 'The formula and the inputs of a derived value',
      segments: FLOW_SEGMENTS,
      query: FORMULA_QUERY,
      responses: { 200: ['Derived'] },
      async handle(_request, response, { segments, query }) {
        const caller = callerOf(response);
        requireCompiler(caller, 'see the inputs of a derived value');
        const observation = { flow: segments.get('id'), key: query.get('key'), period: query.get('period') };
        const derived = await explainDerivedValue(gateway, caller, observation);
        sendAuditedJson(context, response, derived, quoteFormula(derived));
      },
    }),
  ];
}
