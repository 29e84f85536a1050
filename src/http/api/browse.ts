import type { Request, Response } from 'express';
import * as z from 'zod';
import { DATA_FORMATS } from '../../formats/data-formats.js';
import { listCodelists, listCodes } from '../../gateway/browse/codelists.js';
import { BrowseContext } from '../../gateway/browse/context.js';
import { describeFlow, listFlows } from '../../gateway/browse/flows.js';
import { search } from '../../gateway/browse/search.js';
import { listSeries } from '../../gateway/browse/series.js';
import { RELEASE } from '../../gateway/files/package.js';
import type { Caller } from '../../model/access/caller.js';
import { parseFlowReference, parseTimeParameter } from '../../model/queries/query.js';
import { callerOf, requireDataAccess } from '../authentication.js';
import type { Context } from '../context.js';
import { languagesOf } from '../negotiation.js';
import { commaList } from '../parameter-types.js';
import { defineRoute, NO_PARAMETERS, type Route } from '../route.js';
import { DESCRIPTIONS, SHARED } from '../shared-parameters.js';
import { PAGING } from './paging.js';

/** The answer of `/api/about`: the gateway's release and data formats, and who the caller is. */
export interface About {
  readonly release: string;
  readonly caller: Pick<Caller, 'name' | 'role' | 'areas'>;
  readonly mayReadData: boolean;
  readonly formats: readonly { readonly name: string; readonly mediaType: string }[];
}

const FLOW_SEGMENTS = z.object({ flow: z.string().describe(DESCRIPTIONS.flow) });
const SERIES_SEGMENTS = z.object({ flow: z.string().transform(parseFlowReference).describe(DESCRIPTIONS.flow) });
const CODELIST_SEGMENTS = z.object({ codelist: z.string().describe(DESCRIPTIONS.codelist) });

const SERIES_QUERY = z.object({
  // A plus that the client has not encoded arrives as a space.
  key: z
    .string()
    .transform((key) => key.replaceAll(' ', '+'))
    .default('all')
    .describe(DESCRIPTIONS.key),
  startPeriod: SHARED.startPeriod,
  endPeriod: SHARED.endPeriod,
  asOf: z
    .string()
    .transform((text) => parseTimeParameter('asOf', text, 'end'))
    .optional()
    .describe(DESCRIPTIONS.asOf),
  offset: PAGING.offset,
  limit: PAGING.limit,
});

const searchText = z.string().default('').describe('Words to look for, in any case and with or without accents.');
const SEARCH_QUERY = z.object({ q: searchText, limit: PAGING.limit });
const CODES_QUERY = z.object({
  q: searchText,
  closed: commaList.default([]).describe('The codes whose children are left out, joined by commas.'),
  offset: PAGING.offset,
  limit: PAGING.limit,
});

/**
 * Returns the routes with which the web app browses flows, series and codelists. A caller who may not read data gets
 * the structures in these answers, but no series and no counts.
 */
export function createBrowseRoutes(context: Context): Route[] {
  const mayReadData = (response: Response): boolean => context.isPublic || callerOf(response).role !== 'public';
  const startBrowsing = (request: Request, response: Response): Promise<BrowseContext> =>
    BrowseContext.create(context.gateway, mayReadData(response) ? callerOf(response) : undefined, languagesOf(request));
  return [
    defineRoute({
      method: 'get',
      path: '/api/about',
      summary: 'The release, the formats, and whose the token is',
      query: NO_PARAMETERS,
      responses: { 200: ['About'] },
      async handle(request, response) {
        // The answer needs no view. Opening one makes this route fail like the others if the store does not answer.
        await startBrowsing(request, response);
        const { name, role, areas } = callerOf(response);
        response.json({
          release: RELEASE,
          caller: { name, role, areas },
          mayReadData: mayReadData(response),
          formats: DATA_FORMATS.map(({ names, mediaTypes }) => ({ name: names[0], mediaType: mediaTypes[0] })),
        } satisfies About);
      },
    }),
    defineRoute({
      method: 'get',
      path: '/api/flows',
      summary: 'The flows, with their size and last update',
      query: NO_PARAMETERS,
      responses: { 200: ['Flows'] },
      async handle(request, response) {
        response.json({ flows: await listFlows(await startBrowsing(request, response)) });
      },
    }),
    defineRoute({
      method: 'get',
      path: '/api/flows/:flow',
      summary: "A flow's components and reporting rules",
      segments: FLOW_SEGMENTS,
      query: NO_PARAMETERS,
      responses: { 200: ['Flow'] },
      async handle(request, response, { segments }) {
        response.json(await describeFlow(await startBrowsing(request, response), segments.get('flow')));
      },
    }),
    defineRoute({
      method: 'get',
      path: '/api/flows/:flow/series',
      summary: 'The series that a key selects, and the codes that could be chosen',
      segments: SERIES_SEGMENTS,
      query: SERIES_QUERY,
      responses: { 200: ['SeriesPage'] },
      async handle(request, response, { segments, query }) {
        const browsing = await startBrowsing(request, response);
        requireDataAccess(response, context);
        const selection = {
          flow: segments.get('flow'),
          key: query.get('key'),
          start: query.get('startPeriod'),
          end: query.get('endPeriod'),
          asOf: query.get('asOf'),
        };
        response.json(await listSeries(browsing, selection, query.get('offset'), query.get('limit')));
      },
    }),
    defineRoute({
      method: 'get',
      path: '/api/codelists',
      summary: 'The codelists, and what uses them',
      query: NO_PARAMETERS,
      responses: { 200: ['Codelists'] },
      async handle(request, response) {
        response.json({ codelists: listCodelists(await startBrowsing(request, response)) });
      },
    }),
    defineRoute({
      method: 'get',
      path: '/api/codelists/:codelist',
      summary: 'A page of a codelist as a tree',
      segments: CODELIST_SEGMENTS,
      query: CODES_QUERY,
      responses: { 200: ['CodePage'] },
      async handle(request, response, { segments, query }) {
        const page = await listCodes(await startBrowsing(request, response), segments.get('codelist'), {
          text: query.get('q'),
          closed: query.get('closed'),
          offset: query.get('offset'),
          limit: query.get('limit'),
        });
        response.json(page);
      },
    }),
    defineRoute({
      method: 'get',
      path: '/api/search',
      summary: 'Flows, codes and series that fit a text, and that text read as a key',
      query: SEARCH_QUERY,
      responses: { 200: ['SearchResults'] },
      async handle(request, response, { query }) {
        response.json(await search(await startBrowsing(request, response), query.get('q'), query.get('limit')));
      },
    }),
  ];
}
