import type { Request } from 'express';
import * as z from 'zod';
import { writePublicationCalendar } from '../../formats/icalendar/publications.js';
import { listComingPublications } from '../../gateway/publications/calendar.js';
import {
  addPublication,
  cancelPublication,
  listPublications,
  setPublicationMode,
} from '../../gateway/publications/publications.js';
import { requireCompiler } from '../../model/access/caller.js';
import { GatewayError } from '../../model/errors.js';
import { parsePublicationTime, PUBLICATION_MODES } from '../../model/vintages/publication.js';
import { callerOf } from '../authentication.js';
import type { Context } from '../context.js';
import { languagesOf, negotiate } from '../negotiation.js';
import { choice, recordId } from '../parameter-types.js';
import { defineRoute, NO_PARAMETERS, type Route } from '../route.js';
import { DESCRIPTIONS, SHARED } from '../shared-parameters.js';
import { CALENDAR_FORMAT, CALENDAR_FORMATS } from './calendar-format.js';

const LIST_QUERY = z.object({ flow: SHARED.flow });
const CALENDAR_QUERY = LIST_QUERY.extend({ format: CALENDAR_FORMAT });
const FLOW_QUERY = z.object({ flow: z.string().describe(DESCRIPTIONS.flow) });
const ADD_QUERY = FLOW_QUERY.extend({
  // An empty time is an error, because a variable that is not set must not publish at once.
  at: z
    .string()
    .transform(parsePublicationTime)
    .optional()
    .meta({ rejectsEmpty: true })
    .describe('When the publication opens, as an ISO time. Without a zone it is Frankfurt time. The default is now.'),
});
const MODE_QUERY = FLOW_QUERY.extend({
  mode: choice(PUBLICATION_MODES, { isListed: false }).describe('`scheduled` or `immediate`.'),
});
const PUBLICATION_SEGMENTS = z.object({ id: recordId('publication').describe(DESCRIPTIONS.id) });

/** Returns the routes by which a compiler publishes flows at set times, and the public calendar of those times. */
export function createPublicationRoutes({ gateway }: Context): Route[] {
  return [
    defineRoute({
      method: 'get',
      path: '/api/publications',
      summary: 'The modes of the flows, and their publications, newest first',
      query: LIST_QUERY,
      responses: { 200: ['Publications'] },
      async handle(_request, response, { query }) {
        response.json(await listPublications(gateway, callerOf(response), query.get('flow')));
      },
    }),
    defineRoute({
      method: 'post',
      path: '/api/publications',
      summary: 'Fix a scheduled flow as it stands, and open that state at a time',
      query: ADD_QUERY,
      responses: { 201: ['Publication'] },
      async handle(request, response, { query }) {
        const caller = callerOf(response);
        requireCompiler(caller, 'add a publication');
        refuseBody(request);
        const publication = await addPublication(gateway, caller, query.get('flow'), query.get('at'));
        response.status(201).json(publication);
      },
    }),
    defineRoute({
      method: 'post',
      path: '/api/publications/mode',
      summary: 'Set whether a flow is published at once or by hand',
      query: MODE_QUERY,
      responses: { 200: ['PublicationMode'] },
      async handle(_request, response, { query }) {
        const caller = callerOf(response);
        requireCompiler(caller, 'set how a flow is published');
        response.json(await setPublicationMode(gateway, caller, query.get('flow'), query.get('mode')));
      },
    }),
    defineRoute({
      method: 'post',
      path: '/api/publications/:id/cancel',
      summary: 'Cancel a coming publication',
      segments: PUBLICATION_SEGMENTS,
      query: NO_PARAMETERS,
      responses: { 200: ['Publication'] },
      async handle(_request, response, { segments }) {
        const caller = callerOf(response);
        requireCompiler(caller, 'cancel a publication');
        response.json(await cancelPublication(gateway, caller, segments.get('id')));
      },
    }),
    defineRoute({
      method: 'get',
      path: '/api/publications/calendar',
      summary: 'The coming publications, as JSON or iCalendar',
      query: CALENDAR_QUERY,
      responses: { 200: ['PublicationCalendar', 'text/calendar'] },
      async handle(request, response, { query }) {
        const format = query.get('format') ?? negotiate(request.headers.accept, CALENDAR_FORMATS)[0].name;
        const publications = await listComingPublications(gateway, query.get('flow'), languagesOf(request));
        if (format === 'json') return void response.json({ publications });
        response.type('text/calendar').send(await writePublicationCalendar(publications, gateway.clock()));
      },
    }),
  ];
}

/** Refuses a request that has a body. A time in it would go unread, and the flow would be published at once. */
function refuseBody({ headers }: Request): void {
  if (headers['transfer-encoding'] !== undefined || Number(headers['content-length'] ?? 0) > 0)
    throw new GatewayError('invalid', 'This request takes no body. Give the flow and the time as ?flow=…&at=….');
}
