import type { Request, Response } from 'express';
import { writeSubmissions, type Submission } from '../../formats/sdmx-ml-structure/submission.js';
import { withSpool } from '../../gateway/files/file-source.js';
import type { LoadOptions } from '../../gateway/structures/load.js';
import { labelOf, type ArtefactLink, type ArtefactType } from '../../model/structures/artefact.js';
import { GatewayError } from '../../model/errors.js';
import { AGENCY_ID, ID, VERSION } from '../../model/structures/identity.js';
import { requireCompiler } from '../../model/access/caller.js';
import { saveUpload } from '../api/upload.js';
import { callerOf } from '../authentication.js';
import { sendBody } from '../body.js';
import type { Context } from '../context.js';
import { segment, type Route } from '../route.js';
import { resourceIn } from './resources.js';

const ROOT = '/sdmx/v2/structure';
const ONE = `${ROOT}/:resource/:agency/:id/:version`;
const ANSWER = ['application/xml'];
const TAKES = [
  'application/vnd.sdmx.structure+xml;version=2.1',
  'application/vnd.sdmx.structure+xml;version=3.0.0',
  'text/csv',
];

/** A compiler adds, replaces and deletes structures. */
export function maintenanceRoutes({ gateway, jobs }: Context): Route[] {
  const answer = (response: Response, submissions: readonly Submission[]): Promise<void> =>
    sendBody(response.status(submissions.some(({ code }) => code === 201) ? 201 : 200), ANSWER[0]!, [
      writeSubmissions(submissions, gateway.clock()),
    ]);
  const load = async (request: Request, response: Response, replace: boolean): Promise<void> => {
    const caller = callerOf(response);
    requireCompiler(caller, 'change structures');
    const options: LoadOptions = {
      replace: replace && 'unless-partial',
      mustExist: replace,
      expected: expectedIn(request),
    };
    const { artefacts, notices } = await withSpool(async (spool) => {
      await saveUpload(request, spool, gateway.limits, 'structure-bytes');
      return jobs.run('loadStructures', { caller, descriptor: spool.fd, options });
    });
    await answer(
      response,
      artefacts.map(({ link, outcome, warnings }, at) => ({
        link,
        action: outcome === 'added' ? 'Append' : 'Replace',
        code: outcome === 'added' ? 201 : 200,
        text: `${outcome} ${labelOf(link)}`,
        warnings: at === 0 ? [...warnings, ...notices] : warnings,
      })),
    );
  };
  return [
    {
      method: 'post',
      path: `${ROOT}{/:resource{/:agency/:id/:version}}`,
      summary: 'Add structures, and merge item schemes into those of the same identity',
      query: [],
      takes: TAKES,
      gives: { 200: ANSWER, 201: ANSWER },
      handle: (request, response) => load(request, response, false),
    },
    {
      method: 'put',
      path: ONE,
      summary: 'Replace one artefact',
      query: [],
      takes: TAKES,
      gives: { 200: ANSWER },
      handle: (request, response) => load(request, response, true),
    },
    {
      method: 'delete',
      path: `${ONE}{/:item}`,
      summary: 'Delete one artefact, or one item',
      query: [],
      gives: { 200: ANSWER },
      async handle(request, response) {
        const caller = callerOf(response);
        requireCompiler(caller, 'change structures');
        const [link, item] = [expectedIn(request) as ArtefactLink, segment(request, 'item')];
        await jobs.run('deleteStructure', { caller, link, item });
        await answer(response, [
          {
            link,
            action: 'Delete',
            code: 200,
            text: `deleted ${item === undefined ? '' : `${item} of `}${labelOf(link)}`,
            warnings: [],
          },
        ]);
      },
    },
  ];
}

function expectedIn(request: Request): LoadOptions['expected'] {
  const [type, another] = (resourceIn(request).types ?? []) as ArtefactType[];
  const [agency, id, version] = ['agency', 'id', 'version'].map((name) => segment(request, name));
  if (id === undefined) return type && !another ? { type } : undefined;
  if (type && !another && AGENCY_ID.test(agency!) && ID.test(id) && VERSION.test(version!))
    return { type, agency, id, version };
  throw new GatewayError(
    'invalid',
    'The path must name one artefact in full, without wildcards: TYPE/AGENCY/ID/VERSION.',
  );
}
