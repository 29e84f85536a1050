import { OBS_STATUS } from '../../model/data/flags.js';
import type {
  AttributeDefinition,
  ComponentDefinition,
  Dataflow,
  DataStructure,
  Item,
} from '../../model/structures/artefact.js';
import type { Identity } from '../../model/structures/identity.js';
import { OBS_VALUE, TIME_PERIOD } from '../../model/structures/structure.js';
import type { FamilyFile } from './schema.js';
import type { FamilySource } from './source.js';

/** Returns the identity of a codelist from a CSV file, or of a built-in scheme. All are the ECB's, in version 1.0. */
export function shippedIdentity(id: string): Identity {
  return { agency: 'ECB', id, version: '1.0' };
}

/** The concept scheme that the components of every family refer to. */
export const CONCEPTS = shippedIdentity('ECB_CONCEPTS');

/** The SDMX artefacts that one family file defines. */
export interface FamilyArtefacts {
  readonly dataflow: Dataflow;
  readonly structure: DataStructure;
  /** A concept for each dimension and attribute. Those that ECB_CONCEPTS lacks are added to it. */
  readonly concepts: Item[];
}

/** Builds the dataflow and the DSD of a family file, and throws if its components cannot make a family. */
export function buildArtefacts(source: FamilySource): FamilyArtefacts {
  const { flow, structure, dimensions, attributes } = source.content;
  checkComponents(source);
  const seriesDimensions = dimensions.map(({ id }) => id);
  const siblingDimensions = seriesDimensions.filter((id) => id !== 'FREQ');
  const identity = { agency: flow.agency, id: structure.id, version: flow.version };
  const defineAttribute = (attribute: FamilyFile['attributes'][number]): AttributeDefinition => {
    const attachedTo = attribute.level === 'series' ? seriesDimensions : siblingDimensions;
    return {
      ...defineComponent(attribute),
      mandatory: attribute.mandatory ?? false,
      relationship:
        attribute.level === 'observation' ? { to: 'observation' } : { to: 'dimensions', dimensions: attachedTo },
    };
  };
  return {
    dataflow: { type: 'dataflow', ...flow, name: { en: flow.name }, structure: identity },
    structure: {
      type: 'datastructure',
      ...identity,
      name: { en: structure.name },
      dimensions: dimensions.map(defineComponent),
      time: defineComponent({ id: TIME_PERIOD }),
      groups: [{ id: 'Group', dimensions: siblingDimensions }],
      attributes: attributes.map(defineAttribute),
      measure: defineComponent({ id: OBS_VALUE }),
    },
    concepts: [...dimensions, ...attributes].map(({ id, name = id }) => ({ id, name: { en: name } })),
  };
}

/** Defines a component whose concept has the same id. If it has both a codelist and a length, the codelist counts. */
function defineComponent(component: { id: string; codelist?: string; maxLength?: number }): ComponentDefinition {
  const { id, codelist, maxLength } = component;
  const facets = maxLength === undefined ? undefined : { textType: 'String', maxLength: String(maxLength) };
  return {
    id,
    concept: { scheme: CONCEPTS, id },
    representation: codelist ? { codelist: shippedIdentity(codelist) } : facets && { facets },
  };
}

/** Checks that the components have distinct ids, and include those that the reporting rules depend on. */
function checkComponents(source: FamilySource): void {
  const { dimensions, attributes } = source.content;
  const usedIds = new Set([TIME_PERIOD, OBS_VALUE]);
  for (const listName of ['dimensions', 'attributes'] as const) {
    source.content[listName].forEach(({ id }, index) => {
      if (usedIds.has(id)) throw source.errorAt([listName, index, 'id'], `${id} is already a component`);
      usedIds.add(id);
    });
  }
  if (dimensions.length < 2 || !dimensions.some(({ id }) => id === 'FREQ')) {
    throw source.errorAt(['dimensions'], 'a family needs FREQ and at least one other dimension');
  }
  if (!attributes.some(({ id, level }) => id === OBS_STATUS && level === 'observation')) {
    throw source.errorAt(['attributes'], `a family needs ${OBS_STATUS}, at the level "observation"`);
  }
  const invalidIndex = attributes.findIndex(
    ({ level, setBy, derive }) => level === 'observation' && (setBy === 'compiler' || derive),
  );
  if (invalidIndex >= 0)
    throw source.errorAt(
      ['attributes', invalidIndex],
      'an attribute of the observation is set by the reporter, and is not derived',
    );
}
