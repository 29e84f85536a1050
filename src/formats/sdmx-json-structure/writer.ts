import type { Artefact } from '../../model/structures/artefact.js';
import type { Languages } from '../../model/structures/language.js';
import type { ReturnedArtefact, StructureMessage } from '../../model/queries/message.js';
import { nestCategories } from '../categories.js';
import { jsonHeader } from '../json/header.js';
import { ARTEFACT_TYPES, classOf, itemUrn, urnOf } from '../urn.js';
import type { MlVersion } from '../xml/sdmx.js';
import { constraintJson } from './constraint.js';
import { componentsJson } from './data-structure.js';
import { some, ArtefactSerializer, type JsonObject } from './parts.js';

const ITEM_LISTS = {
  codelist: 'codes',
  conceptscheme: 'concepts',
  agencyscheme: 'agencies',
  dataproviderscheme: 'dataProviders',
};

/** Writes an SDMX-JSON structure message, one artefact at a time. */
export function* writeJsonStructures(
  { prepared, excerpts }: StructureMessage,
  edition: MlVersion,
  languages: Languages,
): Generator<string> {
  const serializer = new ArtefactSerializer(edition, languages);
  yield `{"meta":${JSON.stringify(jsonHeader(prepared))},"data":{`;
  const types = ARTEFACT_TYPES.filter((type) => excerpts.some(({ artefact }) => artefact.type === type));
  for (const type of types) {
    const name = classOf(type, edition);
    yield `${type === types[0] ? '' : ','}"${name[0]!.toLowerCase()}${name.slice(1)}s":[`;
    for (const [at, excerpt] of excerpts.filter(({ artefact }) => artefact.type === type).entries())
      yield `${at === 0 ? '' : ','}\n${JSON.stringify(maintainable(excerpt, serializer))}`;
    yield ']';
  }
  yield '}}\n';
}

function maintainable({ artefact, extent }: ReturnedArtefact, serializer: ArtefactSerializer): JsonObject {
  const { id, name, agency, version, type } = artefact;
  return {
    ...serializer.nameable(extent === 'stub' ? { id, name } : artefact),
    agencyID: agency,
    version,
    isExternalReference: extent !== 'full',
    links: [{ rel: 'self', urn: urnOf(artefact, serializer.edition) }],
    ...(type === 'contentconstraint' && { [serializer.is3 ? 'role' : 'type']: artefact.role }),
    // The schema wants an agreement's two references even in a stub.
    ...((extent === 'full' || type === 'provisionagreement') && content(artefact, serializer)),
  };
}

function content(artefact: Artefact, serializer: ArtefactSerializer): JsonObject {
  const { is3, edition } = serializer;
  switch (artefact.type) {
    case 'dataflow':
      return { structure: urnOf({ ...artefact.structure, type: 'datastructure' }) };
    case 'datastructure':
      return { dataStructureComponents: componentsJson(artefact, serializer) };
    case 'contentconstraint':
      return constraintJson(artefact, is3);
    case 'categorisation':
      return { source: urnOf(artefact.source, edition), target: itemUrn('categoryscheme', artefact.target) };
    case 'provisionagreement':
      return {
        [is3 ? 'dataflow' : 'structureUsage']: urnOf({ ...artefact.flow, type: 'dataflow' }),
        dataProvider: itemUrn('dataproviderscheme', artefact.provider),
      };
    case 'categoryscheme': {
      const categories = nestCategories<JsonObject>(artefact, (item, id, below) => ({
        ...serializer.nameable({ ...item, id }),
        categories: some(below),
      }));
      return { isPartial: artefact.partial === true, categories: some(categories) };
    }
    default: {
      const { type } = artefact;
      const items = artefact.items.map(({ parent, representation, ...item }) => ({
        ...serializer.nameable(item),
        parent: parent && type === 'conceptscheme' && !is3 ? itemUrn(type, { scheme: artefact, id: parent }) : parent,
        coreRepresentation: serializer.representation(representation),
      }));
      return { isPartial: artefact.partial === true, [ITEM_LISTS[type]]: some(items) };
    }
  }
}
