import type { Request, Response } from 'express';
import * as z from 'zod';
import { writeSubmissions, type Submission } from '../../formats/sdmx-ml-structure/submission.js';
import { withSpool } from '../../gateway/files/file-source.js';
import type { LoadOptions } from '../../gateway/structures/load.js';
import { requireCompiler } from '../../model/access/caller.js';
import { GatewayError } from '../../model/errors.js';
import { labelOf, type ArtefactLink, type ArtefactType } from '../../model/structures/artefact.js';
import { AGENCY_ID_PATTERN, ID_PATTERN, VERSION_PATTERN } from '../../model/structures/identity.js';
import { saveUpload } from '../api/upload.js';
import { callerOf } from '../authentication.js';
import { sendBody } from '../body.js';
import type { Context } from '../context.js';
import { failWith, type Parameters } from '../parameters.js';
import { defineRoute, NO_PARAMETERS, type Route } from '../route.js';
import { DESCRIPTIONS } from '../shared-parameters.js';
import { resourceSegment } from './resources.js';

const ROOT = '/sdmx/v2/structure';
const ARTEFACT_PATH = `${ROOT}/:resource/:agency/:id/:version`;
const RESPONSE_TYPE = 'application/xml';
const REQUEST_TYPES = [
  'application/vnd.sdmx.structure+xml;version=2.1',
  'application/vnd.sdmx.structure+xml;version=3.0.0',
  'text/csv',
];

const NOT_ONE_ARTEFACT = 'The path must name one artefact in full, without wildcards: TYPE/AGENCY/ID/VERSION.';

const ARTEFACT_SEGMENTS = z.object({
  resource: resourceSegment,
  agency: exactName(AGENCY_ID_PATTERN).describe(DESCRIPTIONS.agency),
  id: exactName(ID_PATTERN).describe(DESCRIPTIONS.id),
  version: exactName(VERSION_PATTERN).describe(DESCRIPTIONS.version),
});
const ITEM_SEGMENTS = ARTEFACT_SEGMENTS.extend({ item: z.string().optional().describe(DESCRIPTIONS.item) });

type ArtefactSegments = Parameters<z.output<typeof ARTEFACT_SEGMENTS>>;

/** Returns the routes of REST 2 with which a compiler adds, replaces and deletes structures. */
export function createMaintenanceRoutes({ gateway, jobs }: Context): Route[] {
  const sendResults = (response: Response, submissions: readonly Submission[]): Promise<void> => {
    response.status(submissions.some(({ code }) => code === 201) ? 201 : 200);
    return sendBody(response, RESPONSE_TYPE, [writeSubmissions(submissions, gateway.clock())]);
  };
  const loadUpload = async (
    request: Request,
    response: Response,
    segments: ArtefactSegments,
    isReplacement: boolean,
  ): Promise<void> => {
    const caller = callerOf(response);
    requireCompiler(caller, 'change structures');
    const options: LoadOptions = {
      replace: isReplacement && 'unless-partial',
      mustExist: isReplacement,
      expected: readTarget(segments),
    };
    const { artefacts, notices } = await withSpool(async (spool) => {
      await saveUpload(request, spool, gateway.limits, 'structure-bytes');
      return jobs.run('loadStructures', { caller, descriptor: spool.fd, options });
    });
    await sendResults(
      response,
      artefacts.map(({ link, outcome, warnings }, index) => ({
        link,
        action: outcome === 'added' ? 'Append' : 'Replace',
        code: outcome === 'added' ? 201 : 200,
        text: `${outcome} ${labelOf(link)}`,
        // The response has no place for notices about the whole file, so they go with the first artefact.
        warnings: index === 0 ? [...warnings, ...notices] : warnings,
      })),
    );
  };
  return [
    defineRoute({
      method: 'post',
      path: `${ROOT}{/:resource{/:agency/:id/:version}}`,
      summary: 'Add structures, and merge item schemes into those of the same identity',
      segments: ARTEFACT_SEGMENTS,
      query: NO_PARAMETERS,
      requestBody: REQUEST_TYPES,
      responses: { 200: [RESPONSE_TYPE], 201: [RESPONSE_TYPE] },
      handle: (request, response, { segments }) => loadUpload(request, response, segments, false),
    }),
    defineRoute({
      method: 'put',
      path: ARTEFACT_PATH,
      summary: 'Replace one artefact',
      segments: ARTEFACT_SEGMENTS,
      query: NO_PARAMETERS,
      requestBody: REQUEST_TYPES,
      responses: { 200: [RESPONSE_TYPE] },
      handle: (request, response, { segments }) => loadUpload(request, response, segments, true),
    }),
    defineRoute({
      method: 'delete',
      path: `${ARTEFACT_PATH}{/:item}`,
      summary: 'Delete one artefact, or one item',
      segments: ITEM_SEGMENTS,
      query: NO_PARAMETERS,
      responses: { 200: [RESPONSE_TYPE] },
      async handle(_request, response, { segments }) {
        const caller = callerOf(response);
        requireCompiler(caller, 'change structures');
        const link = readTarget(segments) as ArtefactLink;
        const item = segments.get('item');
        await jobs.run('deleteStructure', { caller, link, item });
        const text = item === undefined ? `deleted ${labelOf(link)}` : `deleted ${item} of ${labelOf(link)}`;
        await sendResults(response, [{ link, action: 'Delete', code: 200, text, warnings: [] }]);
      },
    }),
  ];
}

/** Returns the schema of a segment that must be one agency, id or version, and no list or wildcard. */
function exactName(pattern: RegExp): z.ZodOptional<z.ZodString> {
  return z
    .string()
    .refine(
      (text) => pattern.test(text),
      failWith('invalid', () => NOT_ONE_ARTEFACT),
    )
    .optional();
}

/** Returns what the path names: one artefact, or only a type of artefact, or undefined if any type will do. */
function readTarget(segments: ArtefactSegments): LoadOptions['expected'] {
  const types = (segments.get('resource').types ?? []) as ArtefactType[];
  const type = types.length === 1 ? types[0] : undefined;
  const id = segments.get('id');
  if (id === undefined) return type && { type };
  if (!type) throw new GatewayError('invalid', NOT_ONE_ARTEFACT);
  return { type, agency: segments.get('agency'), id, version: segments.get('version') };
}
