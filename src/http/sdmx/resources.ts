/*
 * Maps the resources that SDMX REST names in a path, or in the parameter `references`, to the gateway's artefact types.
 *
 * For example, `codelist` is the type of that name, `allowedconstraint` is a content constraint with the role Allowed,
 * and `hierarchy` is in the standard but is not kept here.
 */
import * as z from 'zod';
import { ARTEFACT_TYPES } from '../../formats/urn.js';
import { GatewayError } from '../../model/errors.js';
import { REFERENCES_KEYWORDS, type StructureQuery } from '../../model/queries/query.js';
import { quote } from '../../model/text.js';
import { commaList } from '../parameter-types.js';
import { DESCRIPTIONS } from '../shared-parameters.js';

/** The artefacts that a resource stands for. Without `types`, it stands for all. */
export type StructureResource = Pick<StructureQuery, 'types' | 'role'>;

/** The resources whose names are not the names of artefact types. */
const ALIASES = new Map<string, StructureResource>([
  ['structure', {}],
  ['*', {}],
  ['organisationscheme', { types: ['agencyscheme', 'dataproviderscheme'] }],
  ['dataconstraint', { types: ['contentconstraint'] }],
  ['allowedconstraint', { types: ['contentconstraint'], role: 'Allowed' }],
  ['actualconstraint', { types: ['contentconstraint'], role: 'Actual' }],
]);

/** The resources of either version of the standard that the gateway does not keep. */
const UNSUPPORTED =
  `metadata metadatastructure metadataflow metadataconstraint metadataproviderscheme metadataprovisionagreement
  hierarchicalcodelist hierarchy hierarchyassociation valuelist dataconsumerscheme organisationunitscheme
  reportingtaxonomy structureset structuremap representationmap conceptschememap categoryschememap
  organisationschememap reportingtaxonomymap process attachmentconstraint transformationscheme rulesetscheme
  userdefinedoperatorscheme customtypescheme namepersonalisationscheme vtlmappingscheme`.split(/\s+/);

/** The segment `resource` of a path. A path without it stands for all types. */
export const resourceSegment = z
  .string()
  .toLowerCase()
  .transform(parseResource)
  .prefault('*')
  .describe('A type of artefact, such as codelist or dataflow.');

/** The parameter `references` of a structure query. Its value lists kinds of relative, and artefact types. */
export const referencesParameter = commaList
  .transform((names) => names.flatMap(parseReferences))
  .default([])
  .describe(DESCRIPTIONS.references);

function parseResource(name: string): StructureResource {
  const advice = `Use one of ${ARTEFACT_TYPES.join(', ')}.`;
  if (UNSUPPORTED.includes(name))
    throw new GatewayError('not-implemented', `The resource ${quote(name)} is not supported. ${advice}`);
  const resource = findResource(name);
  if (resource) return resource;
  // A data query with too few or too many segments misses its own route, and arrives here.
  if (name === 'data')
    throw new GatewayError(
      'invalid',
      'A data query is /service/data/FLOW/KEY/PROVIDER, where the last two may be left off.',
    );
  throw new GatewayError(
    'invalid',
    `The resource ${quote(name)} is not known, or the path has too few or too many parts. ${advice}`,
  );
}

/** Parses one item of `references`. A resource that the gateway does not keep is no error here, and adds nothing. */
function parseReferences(text: string): readonly string[] {
  const name = text.toLowerCase();
  if (REFERENCES_KEYWORDS.some((relative) => relative === name)) return [name];
  const types = findResource(name)?.types;
  if (types) return types;
  if (UNSUPPORTED.includes(name)) return [];
  throw new GatewayError(
    'invalid',
    `references ${quote(text)} is not known. Use one of ${[...REFERENCES_KEYWORDS, ...ARTEFACT_TYPES].join(', ')}.`,
  );
}

function findResource(name: string): StructureResource | undefined {
  return ARTEFACT_TYPES.some((type) => type === name) ? { types: [name] } : ALIASES.get(name);
}
