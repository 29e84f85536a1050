import type { Artefact, Categorisation, Item } from '../../model/structures/artefact.js';
import { shippedIdentity } from './definition.js';
import type { FamilyFile } from './schema.js';

const CATEGORY_SCHEME = shippedIdentity('KEY_FAMILIES');

/**
 * Builds the artefacts through which SDMX clients discover the families: the scheme of their agencies, a category
 * scheme, and a categorisation for each flow. A family file without `category` gets a category named after its flow.
 */
export function buildCategoryArtefacts(families: readonly FamilyFile[]): Artefact[] {
  const toDistinctItems = (items: readonly { id: string; name: string }[]): Item[] => [
    ...new Map(items.map(({ id, name }) => [id, { id, name: { en: name } }])).values(),
  ];
  // SDMX:AGENCIES lists only top-level agencies, so a nested one such as ECB.DISS counts as ECB.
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
      items: toDistinctItems(agencies),
    },
    {
      type: 'categoryscheme',
      ...CATEGORY_SCHEME,
      name: { en: 'Key families' },
      items: toDistinctItems(families.map(({ flow, category }) => category ?? flow)),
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
        target: { scheme: CATEGORY_SCHEME, id: category.id },
      };
    }),
  ];
}
