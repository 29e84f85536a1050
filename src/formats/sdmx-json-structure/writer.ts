/*
 * SDMX-JSON structure messages, which the gateway writes but does not read. `data` has a list for each type of
 * artefact, and artefacts refer to each other by URN:
 *
 *   { "meta": { … }, "data": { "codelists": [
 *     { "id": "CL_FREQ", "agencyID": "ECB", "version": "1.0", "name": "Frequency",
 *       "codes": [{ "id": "M", "name": "Monthly" }] } ] } }
 */

import type { ReturnedArtefact, StructureMessage } from '../../model/queries/message.js';
import type { Artefact } from '../../model/structures/artefact.js';
import type { Languages } from '../../model/structures/language.js';
import { nestCategories } from '../categories.js';
import { buildJsonHeader } from '../json/header.js';
import { ARTEFACT_TYPES, classOf, itemUrn, urnOf } from '../urn.js';
import type { MlVersion } from '../xml/sdmx.js';
import { serializeConstraint } from './constraint.js';
import { serializeComponents } from './data-structure.js';
import { JsonArtefactSerializer, nonEmpty, type JsonObject } from './parts.js';

const ITEM_LISTS = {
  codelist: 'codes',
  conceptscheme: 'concepts',
  agencyscheme: 'agencies',
  dataproviderscheme: 'dataProviders',
};

/**
 * Writes an SDMX-JSON structure message, one artefact at a time. `mlVersion` chooses the information model: 2.1 gives
 * SDMX-JSON 1.0, and 3.0 gives SDMX-JSON 2.0.
 */
export function* writeJsonStructures(
  { prepared, returnedArtefacts: excerpts }: StructureMessage,
  mlVersion: MlVersion,
  languages: Languages,
): Generator<string> {
  const serializer = new JsonArtefactSerializer(mlVersion, languages);
  yield `{"meta":${JSON.stringify(buildJsonHeader(prepared))},"data":{`;
  const types = ARTEFACT_TYPES.filter((type) => excerpts.some(({ artefact }) => artefact.type === type));
  for (const type of types) {
    const name = classOf(type, mlVersion);
    yield `${type === types[0] ? '' : ','}"${name[0]!.toLowerCase()}${name.slice(1)}s":[`;
    for (const [at, returned] of excerpts.filter(({ artefact }) => artefact.type === type).entries())
      yield `${at === 0 ? '' : ','}\n${JSON.stringify(serializeArtefact(returned, serializer))}`;
    yield ']';
  }
  yield '}}\n';
}

function serializeArtefact({ artefact, extent }: ReturnedArtefact, serializer: JsonArtefactSerializer): JsonObject {
  const { id, name, agency, version, type } = artefact;
  return {
    ...serializer.nameable(extent === 'stub' ? { id, name } : artefact),
    agencyID: agency,
    version,
    isExternalReference: extent !== 'full',
    links: [{ rel: 'self', urn: urnOf(artefact, serializer.mlVersion) }],
    ...(type === 'contentconstraint' && { [serializer.isSdmx3 ? 'role' : 'type']: artefact.role }),
    // The schema requires a provision agreement's dataflow and provider even in a stub.
    ...((extent === 'full' || type === 'provisionagreement') && serializeContent(artefact, serializer)),
  };
}

/** Returns the members that are particular to the artefact's type. */
function serializeContent(artefact: Artefact, serializer: JsonArtefactSerializer): JsonObject {
  const { isSdmx3, mlVersion } = serializer;
  switch (artefact.type) {
    case 'dataflow':
      return { structure: urnOf({ ...artefact.structure, type: 'datastructure' }) };
    case 'datastructure':
      return { dataStructureComponents: serializeComponents(artefact, serializer) };
    case 'contentconstraint':
      return serializeConstraint(artefact, isSdmx3);
    case 'categorisation':
      return { source: urnOf(artefact.source, mlVersion), target: itemUrn('categoryscheme', artefact.target) };
    case 'provisionagreement':
      return {
        [isSdmx3 ? 'dataflow' : 'structureUsage']: urnOf({ ...artefact.flow, type: 'dataflow' }),
        dataProvider: itemUrn('dataproviderscheme', artefact.provider),
      };
    case 'categoryscheme': {
      const categories = nestCategories<JsonObject>(artefact, (item, id, children) => ({
        ...serializer.nameable({ ...item, id }),
        categories: nonEmpty(children),
      }));
      return { isPartial: artefact.partial === true, categories: nonEmpty(categories) };
    }
    default: {
      const { type } = artefact;
      const items = artefact.items.map(({ parent, representation, ...item }) => ({
        ...serializer.nameable(item),
        parent:
          parent && type === 'conceptscheme' && !isSdmx3 ? itemUrn(type, { scheme: artefact, id: parent }) : parent,
        coreRepresentation: serializer.representation(representation),
      }));
      return { isPartial: artefact.partial === true, [ITEM_LISTS[type]]: nonEmpty(items) };
    }
  }
}
