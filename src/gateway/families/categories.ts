import type { Artefact, Categorisation, Item } from '../../model/structures/artefact.js';
import { shippedIdentity } from './definition.js';
import type { FamilyFile } from './schema.js';

const SCHEME = shippedIdentity('KEY_FAMILIES');

/** A category scheme with a categorisation for each family, and the scheme of the families' agencies. */
export function categorisationOf(families: readonly FamilyFile[]): Artefact[] {
  const distinct = (items: readonly { id: string; name: string }[]): Item[] => [
    ...new Map(items.map(({ id, name }) => [id, { id, name: { en: name } }])).values(),
  ];
  const agencies = families
    .map(({ flow }) => flow.agency.split('.')[0]!)
    .map((id) => ({ id, name: id === 'ECB' ? 'European Central Bank' : id }));
  return [
    {
      type: 'agencyscheme',
      agency: 'SDMX',
      id: 'AGENCIES',
      version: '1.0',
      name: { en: 'Agencies' },
      items: distinct(agencies),
    },
    {
      type: 'categoryscheme',
      ...SCHEME,
      name: { en: 'Key families' },
      items: distinct(families.map(({ flow, category }) => category ?? flow)),
    },
    ...families.map(({ flow, category = flow }): Categorisation => {
      const { agency, id, version, name } = flow;
      return {
        type: 'categorisation',
        agency,
        id: `${id}_CATEGORY`,
        version,
        name: { en: `The category of ${name}` },
        source: { agency, id, version, type: 'dataflow' },
        target: { scheme: SCHEME, id: category.id },
      };
    }),
  ];
}
