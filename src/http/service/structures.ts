import type { Request } from 'express';
import { STRUCTURE_MEDIA_TYPE, writeStructures } from '../../formats/sdmx-ml-structure/writer.js';
import { queryStructures } from '../../gateway/query-structures.js';
import { Refusal } from '../../model/errors.js';
import { RELATIVES, STRUCTURE_DETAILS, type StructureQuery } from '../../model/query.js';
import { quote } from '../../model/text.js';
import { isUnchanged, sendBody } from '../body.js';
import type { Context } from '../context.js';
import { negotiate } from '../negotiation.js';
import { Parameters } from '../parameters.js';
import { segment, type Route } from '../route.js';

const TYPES = ['codelist', 'conceptscheme', 'datastructure', 'dataflow'];

/** The other resources of REST 1.5. */
const UNSUPPORTED =
  `metadatastructure categoryscheme hierarchicalcodelist organisationscheme agencyscheme dataproviderscheme
  dataconsumerscheme organisationunitscheme metadataflow reportingtaxonomy provisionagreement structureset process
  categorisation contentconstraint actualconstraint allowedconstraint attachmentconstraint transformationscheme
  rulesetscheme userdefinedoperatorscheme customtypescheme namepersonalisationscheme vtlmappingscheme
  metadata schema availableconstraint`.split(/\s+/);

const OFFERS = [{ mediaTypes: [STRUCTURE_MEDIA_TYPE, 'application/xml', 'text/xml'] }];

/** Structure queries of SDMX REST 1.5. */
export function structureRoutes({ gateway }: Context): Route[] {
  return [
    {
      method: 'get',
      path: '/service/:resource{/:agency{/:id{/:version{/:item}}}}',
      async handle(request, response) {
        const query = parseQuery(request);
        negotiate(request.headers.accept, OFFERS);
        const { version, message } = await queryStructures(gateway, query);
        if (!isUnchanged(request, response, version))
          await sendBody(response, STRUCTURE_MEDIA_TYPE, writeStructures(message));
      },
    },
  ];
}

function parseQuery(request: Request): StructureQuery {
  const resource = segment(request, 'resource')!.toLowerCase();
  if (resource === 'data')
    throw new Refusal(
      'invalid',
      'A data query is /service/data/FLOW/KEY/PROVIDER, where the last two may be left off.',
    );
  const types = resource === 'structure' ? undefined : [typeNamed(resource, 'The resource')];
  const parameters = new Parameters(request, ['references', 'detail', 'format'], '+');
  if (parameters.text('format'))
    throw new Refusal('not-implemented', 'format is not supported for structures yet. They are served as SDMX-ML 2.1.');
  const list = (name: string, ...open: string[]): string[] | undefined => {
    const asked = segment(request, name)?.split('+');
    return asked?.some((part) => ['all', '*', ...open].includes(part)) ? undefined : asked;
  };
  const references = parameters.text('references')?.toLowerCase() ?? 'none';
  return {
    types,
    agencies: list('agency'),
    // pandaSDMX lists an agency's flows with /dataflow/AGENCY/latest.
    ids: list('id', 'latest'),
    versions: (segment(request, 'version') ?? 'latest') === 'latest' ? 'latest' : list('version'),
    items: list('item'),
    detail: parameters.choice('detail', STRUCTURE_DETAILS) ?? 'full',
    references: RELATIVES.find((kind) => kind === references) ?? [typeNamed(references, 'references', RELATIVES)],
  };
}

function typeNamed(name: string, what: string, others: readonly string[] = ['structure', 'data']): string {
  if (TYPES.includes(name)) return name;
  const advice = `Use one of ${[...others, ...TYPES].join(', ')}.`;
  if (UNSUPPORTED.includes(name))
    throw new Refusal('not-implemented', `${what} ${quote(name)} is not supported yet. ${advice}`);
  throw new Refusal('invalid', `${what} ${quote(name)} is not known. ${advice}`);
}
