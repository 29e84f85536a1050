import {
  representationLinks,
  type ArtefactLink,
  type AttributeDefinition,
  type ComponentDefinition,
  type DataStructure,
  type Item,
  type ItemLookup,
  type Texts,
} from './artefact.js';
import type { Attributes } from '../data/attributes.js';
import { AVAILABILITY, CONFIDENTIALITY_IDS, Confidentiality, confidentialityOf } from '../data/flags.js';
import type { Key } from '../data/key.js';
import { frequencyOf, type Frequency } from '../data/period.js';

export const TIME_PERIOD = 'TIME_PERIOD';
export const OBS_VALUE = 'OBS_VALUE';
/** As the dimension at the observation, it stands for the flat layout. */
export const ALL_DIMENSIONS = 'AllDimensions';

/** A dimension or an attribute, with its references followed. */
export interface Component {
  readonly id: string;
  readonly concept: string;
  /** The name of its concept, or its id where the concept is not loaded. */
  readonly name: Texts;
  /** The id of its codelist, if it is coded. */
  readonly codelist?: string;
  readonly scheme?: ArtefactLink;
  /** Absent where the codelist has not been loaded: such codes go unchecked. */
  readonly codes?: ReadonlyMap<string, Item>;
  readonly maxLength?: number;
  readonly numeric: boolean;
}

export interface Attribute extends Component {
  readonly mandatory: boolean;
  /** The positions of the dimensions that it attaches to. Absent for an attribute of the observation. */
  readonly level?: Level;
  /** The group under which SDMX-ML must carry it. */
  readonly group?: string;
}

/** Positions in a key, ascending. Attributes of one structure with the same level share the array. */
export type Level = readonly number[];

const NUMERIC_TYPES = ['BigInteger', 'Integer', 'Long', 'Short', 'Decimal', 'Float', 'Double', 'Count'];

/** A DSD ready for use: its components with their codes, and the roles that the gateway finds among them. */
export class Structure {
  readonly dimensions: readonly Component[];
  readonly time: Pick<Component, 'id' | 'name'>;
  readonly measure: Component;
  /** The observation's attributes first, then the others, each in the DSD's order. */
  readonly attributes: readonly Attribute[];
  /** The levels of the attributes that attach to a partial key. */
  readonly partialLevels: readonly Level[];
  /** The ids of the confidentiality flags, at whatever level. */
  readonly flags: readonly string[];
  /** The position of REF_AREA, if there is one. */
  readonly areaIndex: number | undefined;
  /** The position of FREQ, if there is one. */
  readonly frequencyIndex: number | undefined;

  private readonly attributesById: ReadonlyMap<string, Attribute>;
  private readonly positions: ReadonlyMap<string, number>;
  private readonly levels = new Map<string, Level>();

  constructor(
    readonly definition: DataStructure,
    items: ItemLookup,
  ) {
    this.dimensions = definition.dimensions.map((dimension) => resolve(dimension, items));
    this.time = definition.time ? resolve(definition.time, items) : { id: TIME_PERIOD, name: { en: TIME_PERIOD } };
    this.measure = resolve(definition.measure, items);
    this.positions = new Map(this.dimensions.map(({ id }, position) => [id, position]));
    const attributes = definition.attributes.map((attribute) => ({
      ...resolve(attribute, items),
      ...this.placeOf(attribute),
      mandatory: attribute.mandatory,
    }));
    this.attributes = [...attributes.filter(({ level }) => !level), ...attributes.filter(({ level }) => level)];
    this.attributesById = new Map(this.attributes.map((attribute) => [attribute.id, attribute]));
    this.partialLevels = [...this.levels.values()].filter((level) => level.length < this.dimensions.length);
    this.flags = this.attributes
      .filter(({ id, concept }) => CONFIDENTIALITY_IDS.includes(id) || CONFIDENTIALITY_IDS.includes(concept))
      .map(({ id }) => id);
    this.areaIndex = this.positionOfRole('REF_AREA');
    this.frequencyIndex = this.positionOfRole('FREQ');
  }

  attribute(id: string): Attribute | undefined {
    return this.attributesById.get(id);
  }

  positionOf(dimension: string): number | undefined {
    return this.positions.get(dimension);
  }

  /** The frequency that a series' periods must have, where its key says so. */
  frequencyOf(key: Key): Frequency | undefined {
    return this.frequencyIndex === undefined ? undefined : frequencyOf(key.codes[this.frequencyIndex]!);
  }

  /** The reference area of a key: empty where a partial key leaves it open, undefined where the DSD has none. */
  areaOf(key: Key): string | undefined {
    return this.areaIndex === undefined ? undefined : key.codes[this.areaIndex];
  }

  /** The partial keys whose attributes apply to a series. */
  partialKeysOf(series: Key): Key[] {
    return this.partialLevels.map((level) => series.at(level));
  }

  /** Whether an attribute decides who may see data. */
  isAccessAttribute(id: string): boolean {
    return id === AVAILABILITY || this.flags.includes(id);
  }

  /** The strictest of the confidentiality flags among some attributes. */
  confidentialityOf(attributes: Attributes): Confidentiality {
    return this.flags.reduce<Confidentiality>(
      (most, id) => Math.max(most, confidentialityOf(id, attributes.get(id))) as Confidentiality,
      Confidentiality.free,
    );
  }

  private positionOfRole(role: string): number | undefined {
    const byConcept = this.dimensions.findIndex(({ concept }) => concept === role);
    return this.positionOf(role) ?? (byConcept < 0 ? undefined : byConcept);
  }

  private placeOf({ relationship }: AttributeDefinition): Pick<Attribute, 'level' | 'group'> {
    switch (relationship.to) {
      case 'observation':
        return {};
      case 'dataset':
        return { level: this.levelOf([]) };
      case 'group': {
        const group = this.definition.groups.find(({ id }) => id === relationship.group);
        return { level: this.levelOf(group?.dimensions ?? []), group: relationship.group };
      }
      case 'dimensions':
        if (relationship.dimensions.includes(TIME_PERIOD)) return {};
        return { level: this.levelOf(relationship.dimensions), group: relationship.groups?.[0] };
    }
  }

  private levelOf(dimensions: readonly string[]): Level {
    const level = this.dimensions.flatMap(({ id }, position) => (dimensions.includes(id) ? [position] : []));
    if (!this.levels.has(level.join())) this.levels.set(level.join(), level);
    return this.levels.get(level.join())!;
  }
}

function resolve({ id, concept, representation }: ComponentDefinition, items: ItemLookup): Component {
  const item = items({ ...concept.scheme, type: 'conceptscheme' })?.get(concept.id);
  const effective = representation ?? item?.representation;
  const [scheme] = representationLinks(effective);
  const { maxLength, textType = 'String' } = effective?.facets ?? {};
  return {
    id,
    concept: concept.id,
    name: item?.name ?? { en: id },
    codelist: scheme?.id,
    scheme,
    codes: scheme && items(scheme),
    maxLength: maxLength === undefined ? undefined : Number(maxLength),
    numeric: NUMERIC_TYPES.includes(textType),
  };
}
