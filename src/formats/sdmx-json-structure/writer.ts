import type { Artefact } from '../../model/structures/artefact.js';
import type { Languages } from '../../model/structures/language.js';
import type { Excerpt, StructureMessage } from '../../model/queries/message.js';
import { nestCategories } from '../categories.js';
import { jsonHeader } from '../json/header.js';
import { ARTEFACT_TYPES, classOf, itemUrn, urnOf } from '../urn.js';
import type { Edition } from '../xml/sdmx.js';
import { constraintJson } from './constraint.js';
import { componentsJson } from './data-structure.js';
import { some, Spelling, type JsonObject } from './parts.js';

const ITEM_LISTS = {
  codelist: 'codes',
  conceptscheme: 'concepts',
  agencyscheme: 'agencies',
  dataproviderscheme: 'dataProviders',
};

/** Writes an SDMX-JSON structure message, one artefact at a time. */
export function* writeJsonStructures(
  { prepared, excerpts }: StructureMessage,
  edition: Edition,
  languages: Languages,
): Generator<string> {
  const spelling = new Spelling(edition, languages);
  yield `{"meta":${JSON.stringify(jsonHeader(prepared))},"data":{`;
  const types = ARTEFACT_TYPES.filter((type) => excerpts.some(({ artefact }) => artefact.type === type));
  for (const type of types) {
    const name = classOf(type, edition);
    yield `${type === types[0] ? '' : ','}"${name[0]!.toLowerCase()}${name.slice(1)}s":[`;
    for (const [at, excerpt] of excerpts.filter(({ artefact }) => artefact.type === type).entries())
      yield `${at === 0 ? '' : ','}\n${JSON.stringify(maintainable(excerpt, spelling))}`;
    yield ']';
  }
  yield '}}\n';
}

function maintainable({ artefact, extent }: Excerpt, spelling: Spelling): JsonObject {
  const { id, name, agency, version, type } = artefact;
  return {
    ...spelling.nameable(extent === 'stub' ? { id, name } : artefact),
    agencyID: agency,
    version,
    isExternalReference: extent !== 'full',
    links: [{ rel: 'self', urn: urnOf(artefact, spelling.edition) }],
    ...(type === 'contentconstraint' && { [spelling.is3 ? 'role' : 'type']: artefact.role }),
    // The schema wants an agreement's two references even in a stub.
    ...((extent === 'full' || type === 'provisionagreement') && content(artefact, spelling)),
  };
}

function content(artefact: Artefact, spelling: Spelling): JsonObject {
  const { is3, edition } = spelling;
  switch (artefact.type) {
    case 'dataflow':
      return { structure: urnOf({ ...artefact.structure, type: 'datastructure' }) };
    case 'datastructure':
      return { dataStructureComponents: componentsJson(artefact, spelling) };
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
        ...spelling.nameable({ ...item, id }),
        categories: some(below),
      }));
      return { isPartial: artefact.partial === true, categories: some(categories) };
    }
    default: {
      const { type } = artefact;
      const items = artefact.items.map(({ parent, representation, ...item }) => ({
        ...spelling.nameable(item),
        parent: parent && type === 'conceptscheme' && !is3 ? itemUrn(type, { scheme: artefact, id: parent }) : parent,
        coreRepresentation: spelling.representation(representation),
      }));
      return { isPartial: artefact.partial === true, [ITEM_LISTS[type]]: some(items) };
    }
  }
}
