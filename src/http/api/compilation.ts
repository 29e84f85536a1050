import { formulaOf, listDerived } from '../../gateway/derived/formula.js';
import { parseBound } from '../../model/queries/query.js';
import { requireCompiler } from '../../model/access/caller.js';
import { callerOf } from '../authentication.js';
import type { Context } from '../context.js';
import { segment, type Route } from '../route.js';

/** Deriving a flow's series, and asking how a value was derived. */
export function compilationRoutes({ gateway, jobs }: Context): Route[] {
  return [
    {
      method: 'post',
      path: '/api/flows/:id/compile',
      summary: "Derive a flow's series, as a transmission",
      query: ['dryRun'],
      gives: { 200: ['Receipt'], 201: ['Receipt'] },
      async handle(request, response, parameters) {
        const caller = callerOf(response);
        requireCompiler(caller, 'compile');
        const receipt = await jobs.run('compile', {
          caller,
          flow: segment(request, 'id')!,
          dryRun: parameters.flag('dryRun'),
        });
        if (receipt.id !== undefined) response.status(201).location(`/api/transmissions/${receipt.id}`);
        response.json(receipt);
      },
    },
    {
      method: 'get',
      path: '/api/flows/:id/derived',
      summary: 'The periods in which a series has a derived value',
      query: ['key'],
      gives: { 200: ['DerivedPeriods'] },
      async handle(request, response, parameters) {
        response.json({
          periods: await listDerived(gateway, callerOf(response), segment(request, 'id')!, parameters.required('key')),
        });
      },
    },
    {
      method: 'get',
      path: '/api/flows/:id/formula',
      summary: 'The formula and the inputs of a derived value',
      query: ['key', 'period'],
      gives: { 200: ['Derived'] },
      async handle(request, response, parameters) {
        requireCompiler(callerOf(response), 'see the inputs of a derived value');
        const query = {
          flow: segment(request, 'id')!,
          key: parameters.required('key'),
          period: parseBound('period', parameters.required('period')),
        };
        response.json(await formulaOf(gateway, callerOf(response), query));
      },
    },
  ];
}
