import type {
  AttributeDefinition,
  ComponentDefinition,
  Dataflow,
  DataStructure,
  Item,
} from '../../model/structures/artefact.js';
import { OBS_STATUS } from '../../model/data/flags.js';
import type { Identity } from '../../model/structures/identity.js';
import { OBS_VALUE, TIME_PERIOD } from '../../model/structures/structure.js';
import type { FamilyFile } from './schema.js';
import type { FamilySource } from './source.js';

/** The identity of a list that comes as a CSV file. */
export function shippedIdentity(id: string): Identity {
  return { agency: 'ECB', id, version: '1.0' };
}

export const CONCEPTS = shippedIdentity('ECB_CONCEPTS');

/** The artefacts that a family file defines, and the concepts that they need. */
export function definitionOf(source: FamilySource): { dataflow: Dataflow; structure: DataStructure; concepts: Item[] } {
  const { flow, structure, dimensions, attributes } = source.content;
  checkComponents(source);
  const series = dimensions.map(({ id }) => id);
  const siblings = series.filter((id) => id !== 'FREQ');
  const identity = { agency: flow.agency, id: structure.id, version: flow.version };
  const attributeOf = (attribute: FamilyFile['attributes'][number]): AttributeDefinition => ({
    ...componentOf(attribute),
    mandatory: attribute.mandatory ?? false,
    relationship:
      attribute.level === 'observation'
        ? { to: 'observation' }
        : { to: 'dimensions', dimensions: attribute.level === 'series' ? series : siblings },
  });
  return {
    dataflow: { type: 'dataflow', ...flow, name: { en: flow.name }, structure: identity },
    structure: {
      type: 'datastructure',
      ...identity,
      name: { en: structure.name },
      dimensions: dimensions.map(componentOf),
      time: componentOf({ id: TIME_PERIOD }),
      groups: [{ id: 'Group', dimensions: siblings }],
      attributes: attributes.map(attributeOf),
      measure: componentOf({ id: OBS_VALUE }),
    },
    concepts: [...dimensions, ...attributes].map(({ id, name = id }) => ({ id, name: { en: name } })),
  };
}

function componentOf({
  id,
  codelist,
  maxLength,
}: {
  id: string;
  codelist?: string;
  maxLength?: number;
}): ComponentDefinition {
  const facets = maxLength === undefined ? undefined : { textType: 'String', maxLength: String(maxLength) };
  return {
    id,
    concept: { scheme: CONCEPTS, id },
    representation: codelist ? { codelist: shippedIdentity(codelist) } : facets && { facets },
  };
}

function checkComponents(source: FamilySource): void {
  const { dimensions, attributes } = source.content;
  const seen = new Set([TIME_PERIOD, OBS_VALUE]);
  for (const list of ['dimensions', 'attributes'] as const) {
    source.content[list].forEach(({ id }, at) => {
      if (seen.has(id)) throw source.fault([list, at, 'id'], `${id} is already a component`);
      seen.add(id);
    });
  }
  if (dimensions.length < 2 || !dimensions.some(({ id }) => id === 'FREQ')) {
    throw source.fault(['dimensions'], 'a family needs FREQ and at least one other dimension');
  }
  if (!attributes.some(({ id, level }) => id === OBS_STATUS && level === 'observation')) {
    throw source.fault(['attributes'], `a family needs ${OBS_STATUS}, at the level "observation"`);
  }
  const at = attributes.findIndex(
    ({ level, setBy, derive }) => level === 'observation' && (setBy === 'compiler' || derive),
  );
  if (at >= 0)
    throw source.fault(
      ['attributes', at],
      'an attribute of the observation is set by the reporter, and is not derived',
    );
}
