import type { Request } from 'express';
import { ARTEFACT_TYPES } from '../../formats/urn.js';
import { GatewayError } from '../../model/errors.js';
import { RELATIVES, type StructureQuery } from '../../model/queries/query.js';
import { quote } from '../../model/text.js';
import type { Parameters } from '../parameters.js';
import { segment } from '../route.js';

/** The resources that stand for something else than the type of their own name. */
const ALIASES: ReadonlyMap<string, Pick<StructureQuery, 'types' | 'role'>> = new Map<
  string,
  Pick<StructureQuery, 'types' | 'role'>
>([
  ['structure', {}],
  ['*', {}],
  ['organisationscheme', { types: ['agencyscheme', 'dataproviderscheme'] }],
  ['dataconstraint', { types: ['contentconstraint'] }],
  ['allowedconstraint', { types: ['contentconstraint'], role: 'Allowed' }],
  ['actualconstraint', { types: ['contentconstraint'], role: 'Actual' }],
]);

/** The standard's other resources, of either version. */
const UNSUPPORTED =
  `metadata metadatastructure metadataflow metadataconstraint metadataproviderscheme metadataprovisionagreement
  hierarchicalcodelist hierarchy hierarchyassociation valuelist dataconsumerscheme organisationunitscheme reportingtaxonomy
  structureset structuremap representationmap conceptschememap categoryschememap organisationschememap reportingtaxonomymap
  process attachmentconstraint transformationscheme rulesetscheme userdefinedoperatorscheme customtypescheme
  namepersonalisationscheme vtlmappingscheme`.split(/\s+/);

/** The artefacts that the resource in a path stands for. */
export function resourceIn(request: Request): Pick<StructureQuery, 'types' | 'role'> {
  const name = segment(request, 'resource')?.toLowerCase() ?? '*';
  const advice = `Use one of ${ARTEFACT_TYPES.join(', ')}.`;
  if (UNSUPPORTED.includes(name))
    throw new GatewayError('not-implemented', `The resource ${quote(name)} is not supported. ${advice}`);
  const resource = resourceNamed(name);
  if (resource) return resource;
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

/** A type that the gateway does not keep may be asked for as a relative: there is none. */
export function referencesIn(parameters: Parameters): string[] {
  return (parameters.list('references') ?? []).flatMap((text) => {
    const name = text.toLowerCase();
    const found =
      RELATIVES.find((kind) => kind === name) ??
      resourceNamed(name)?.types ??
      (UNSUPPORTED.includes(name) ? [] : undefined);
    if (found) return found;
    throw new GatewayError(
      'invalid',
      `references ${quote(text)} is not known. Use one of ${[...RELATIVES, ...ARTEFACT_TYPES].join(', ')}.`,
    );
  });
}

function resourceNamed(name: string): Pick<StructureQuery, 'types' | 'role'> | undefined {
  return ARTEFACT_TYPES.some((type) => type === name) ? { types: [name] } : ALIASES.get(name);
}
