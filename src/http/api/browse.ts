import type { Request, Response } from 'express';
import { DATA_FORMATS } from '../../formats/data-formats.js';
import { listCodelists, listCodes } from '../../gateway/browse/codelists.js';
import { describeFlow, listFlows } from '../../gateway/browse/flows.js';
import { search } from '../../gateway/browse/search.js';
import { listSeries } from '../../gateway/browse/series.js';
import { View } from '../../gateway/browse/view.js';
import { RELEASE } from '../../gateway/files/package.js';
import { parseBound, parseFlow, parseMoment } from '../../model/queries/query.js';
import type { Caller } from '../../model/access/caller.js';
import { requireDataAccess, callerOf } from '../authentication.js';
import type { Context } from '../context.js';
import { languagesOf } from '../negotiation.js';
import type { Parameters } from '../parameters.js';
import { segment, type Route } from '../route.js';
import { pageSize } from './paging.js';

/** The gateway, and who is calling it. */
export interface About {
  readonly release: string;
  readonly caller: Pick<Caller, 'name' | 'role' | 'areas'>;
  readonly mayReadData: boolean;
  readonly formats: readonly { readonly name: string; readonly mediaType: string }[];
}

/** What the web app browses by. Without the right to read data, a caller gets the structures in these answers and no counts. */
export function browseRoutes(context: Context): Route[] {
  const mayReadData = (response: Response): boolean => context.isPublic || callerOf(response).role !== 'public';
  const route = (
    path: string,
    about: { summary: string; query?: readonly string[]; gives: string },
    answer: (view: View, parameters: Parameters, request: Request, response: Response) => Promise<object> | object,
  ): Route => ({
    method: 'get',
    path,
    query: [],
    ...about,
    gives: { 200: [about.gives] },
    async handle(request, response, parameters) {
      const view = await View.of(
        context.gateway,
        mayReadData(response) ? callerOf(response) : undefined,
        languagesOf(request),
      );
      response.json(await answer(view, parameters, request, response));
    },
  });
  return [
    route(
      '/api/about',
      { summary: 'The release, the formats, and whose the token is', gives: 'About' },
      (_view, _parameters, _request, response): About => {
        const { name, role, areas } = callerOf(response);
        const formats = DATA_FORMATS.map(({ names, mediaTypes }) => ({ name: names[0], mediaType: mediaTypes[0] }));
        return { release: RELEASE, caller: { name, role, areas }, mayReadData: mayReadData(response), formats };
      },
    ),
    route('/api/flows', { summary: 'The flows, with their size and last update', gives: 'Flows' }, async (view) => ({
      flows: await listFlows(view),
    })),
    route(
      '/api/flows/:flow',
      { summary: "A flow's components and reporting rules", gives: 'Flow' },
      (view, _parameters, request) => describeFlow(view, segment(request, 'flow')!),
    ),
    route(
      '/api/flows/:flow/series',
      {
        summary: 'The series that a key selects, and the codes that could be chosen',
        query: ['key', 'startPeriod', 'endPeriod', 'asOf', 'offset', 'limit'],
        gives: 'SeriesPage',
      },
      (view, parameters, request, response) => {
        requireDataAccess(response, context);
        const query = {
          flow: parseFlow(segment(request, 'flow')!),
          // A plus that is not encoded arrives as a space.
          key: parameters.text('key')?.replaceAll(' ', '+') ?? 'all',
          start: parameters.parsed('startPeriod', parseBound),
          end: parameters.parsed('endPeriod', parseBound),
          asOf: parameters.parsed('asOf', (name, text) => parseMoment(name, text, 'end')),
        };
        return listSeries(view, query, parameters.count('offset', 0) ?? 0, pageSize(parameters));
      },
    ),
    route('/api/codelists', { summary: 'The codelists, and what uses them', gives: 'Codelists' }, (view) => ({
      codelists: listCodelists(view),
    })),
    route(
      '/api/codelists/:codelist',
      { summary: 'A page of a codelist as a tree', query: ['q', 'closed', 'offset', 'limit'], gives: 'CodePage' },
      (view, parameters, request) =>
        listCodes(view, segment(request, 'codelist')!, {
          text: parameters.text('q') ?? '',
          closed: parameters.list('closed') ?? [],
          offset: parameters.count('offset', 0) ?? 0,
          limit: pageSize(parameters),
        }),
    ),
    route(
      '/api/search',
      {
        summary: 'Flows, codes and series that fit a text, and that text read as a key',
        query: ['q', 'limit'],
        gives: 'SearchResults',
      },
      (view, parameters) => search(view, parameters.text('q') ?? '', pageSize(parameters)),
    ),
  ];
}
