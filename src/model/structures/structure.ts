/*
 * Turns a DSD into the form that validation, queries and formats work with: every component has its name and its codes,
 * and every attribute has its level. For example, with the dimensions FREQ, REF_AREA and ITEM, an attribute of the
 * series has the level [0, 1, 2], and an attribute of the sibling group has the level [1, 2].
 */

import type { Attributes } from '../data/attributes.js';
import { awaitsEmbargoEnd, EMBARGO_TIME, servedCodeOf } from '../data/embargo.js';
import { AVAILABILITY, Confidentiality, CONFIDENTIALITY_IDS, confidentialityOf } from '../data/flags.js';
import type { Key } from '../data/key.js';
import { frequencyOf, type Frequency } from '../data/period.js';
import { markOf, SECONDARY_MARK, withMark } from '../data/secondary-mark.js';
import {
  representationLinks,
  type ArtefactLink,
  type AttributeDefinition,
  type ComponentDefinition,
  type DataStructure,
  type Item,
  type ItemLookup,
  type LocalisedText,
} from './artefact.js';

/** The id of the time dimension. */
export const TIME_PERIOD = 'TIME_PERIOD';
/** The id of the measure, which holds the observation's value. */
export const OBS_VALUE = 'OBS_VALUE';
/** The value of `dimensionAtObservation` that asks for the flat layout, in which there are no series. */
export const ALL_DIMENSIONS = 'AllDimensions';

/** A dimension, an attribute or the measure, with its concept and its codelist looked up. */
export interface Component {
  readonly id: string;
  /** The id of the component's concept. */
  readonly concept: string;
  /** The name of the concept. If the concept is not loaded, the component's id serves as its name. */
  readonly name: LocalisedText;
  /** The id of the codelist, if the component is coded. */
  readonly codelist?: string;
  /** The full reference to that codelist, or to the concept scheme that serves as one. */
  readonly scheme?: ArtefactLink;
  /** The codes by id. They are absent if the codelist is not loaded, and then the component's codes are not checked. */
  readonly codes?: ReadonlyMap<string, Item>;
  readonly maxLength?: number;
  /** Whether the component's text type is a number type. */
  readonly numeric: boolean;
}

/** An attribute of a DSD, with the level at which it is attached. */
export interface Attribute extends Component {
  readonly mandatory: boolean;
  /** The positions of the dimensions that the attribute is attached to. An observation-level attribute has none. */
  readonly level?: AttachmentLevel;
  /** The id of the group under which SDMX-ML must carry the attribute. */
  readonly group?: string;
}

/**
 * The attachment level of an attribute: the positions of its dimensions in the key, in ascending order. The data set
 * level is empty. Within one `Structure`, equal levels are the same array, so they can be compared with `===`.
 */
export type AttachmentLevel = readonly number[];

const NUMERIC_TYPES = ['BigInteger', 'Integer', 'Long', 'Short', 'Decimal', 'Float', 'Double', 'Count'];

/** A DSD that is ready for use. It also knows which components are FREQ, REF_AREA and the confidentiality flags. */
export class Structure {
  readonly dimensions: readonly Component[];
  readonly time: Pick<Component, 'id' | 'name'>;
  readonly measure: Component;
  /** The observation-level attributes first, and then all others. Each of the two parts is in the order of the DSD. */
  readonly attributes: readonly Attribute[];
  /** The distinct levels above the series at which attributes are attached, such as the sibling group. */
  readonly partialLevels: readonly AttachmentLevel[];
  /** The ids of the confidentiality attributes, such as OBS_CONF, at whatever level they are attached. */
  readonly confidentialityIds: readonly string[];
  /** The attribute EMBARGO_TIME, if the DSD has it. */
  readonly embargoTime: Attribute | undefined;
  /** The position of REF_AREA in the key, if the DSD has that dimension. */
  readonly areaIndex: number | undefined;
  /** The position of FREQ in the key, if the DSD has that dimension. */
  readonly frequencyIndex: number | undefined;

  private readonly attributesById: ReadonlyMap<string, Attribute>;
  private readonly positions: ReadonlyMap<string, number>;
  private readonly levels = new Map<string, AttachmentLevel>();

  constructor(
    readonly definition: DataStructure,
    items: ItemLookup,
  ) {
    this.dimensions = definition.dimensions.map((dimension) => resolveComponent(dimension, items));
    this.time = definition.time
      ? resolveComponent(definition.time, items)
      : { id: TIME_PERIOD, name: { en: TIME_PERIOD } };
    this.measure = resolveComponent(definition.measure, items);
    this.positions = new Map(this.dimensions.map(({ id }, position) => [id, position]));
    const attributes = definition.attributes.map((attribute) => ({
      ...resolveComponent(attribute, items),
      ...this.attachmentOf(attribute),
      mandatory: attribute.mandatory,
    }));
    this.attributes = [...attributes.filter(({ level }) => !level), ...attributes.filter(({ level }) => level)];
    this.attributesById = new Map(this.attributes.map((attribute) => [attribute.id, attribute]));
    this.partialLevels = [...this.levels.values()].filter((level) => level.length < this.dimensions.length);
    this.confidentialityIds = this.attributes
      .filter(({ id, concept }) => CONFIDENTIALITY_IDS.includes(id) || CONFIDENTIALITY_IDS.includes(concept))
      .map(({ id }) => id);
    this.embargoTime = this.attribute(EMBARGO_TIME) ?? this.attributes.find(({ concept }) => concept === EMBARGO_TIME);
    this.areaIndex = this.findDimension('REF_AREA');
    this.frequencyIndex = this.findDimension('FREQ');
  }

  attribute(id: string): Attribute | undefined {
    return this.attributesById.get(id);
  }

  /** Returns the position in the key of the dimension with this id. */
  positionOf(dimension: string): number | undefined {
    return this.positions.get(dimension);
  }

  /** Returns the frequency that a series' periods must have, if the FREQ code of its key determines one. */
  frequencyOf(key: Key): Frequency | undefined {
    return this.frequencyIndex === undefined ? undefined : frequencyOf(key.codes[this.frequencyIndex]!);
  }

  /** Returns a key's REF_AREA code. It is empty if a partial key leaves it open, and undefined if the DSD has none. */
  areaOf(key: Key): string | undefined {
    return this.areaIndex === undefined ? undefined : key.codes[this.areaIndex];
  }

  /** Returns the partial keys whose attributes apply to a series. */
  partialKeysOf(series: Key): Key[] {
    return this.partialLevels.map((level) => series.partialKeyAt(level));
  }

  /** Whether an attribute decides who may see data: AVAILABILITY, or a confidentiality flag. */
  isAccessAttribute(id: string): boolean {
    return id === AVAILABILITY || this.confidentialityIds.includes(id);
  }

  /** Returns the strictest level of the flags and the secondary mark among `attributes`. AVAILABILITY is ignored. */
  confidentialityOf(attributes: Attributes): Confidentiality {
    return Math.max(this.flagLevelOf(attributes), markOf(attributes)) as Confidentiality;
  }

  /**
   * Returns stored attributes as they are served. A secondary mark shows as the flag, unless that is as strict, and an
   * embargo shows as E in each of its states.
   */
  withMarkAsFlag(attributes: Attributes): Attributes {
    const code = attributes.get(SECONDARY_MARK);
    const served = this.withoutEmbargoState(attributes);
    if (code === undefined) return served;
    const unmarked = withMark(served, Confidentiality.free);
    const flagId = this.confidentialityIds.find((id) => !this.attribute(id)!.level);
    return flagId && markOf(attributes) > this.flagLevelOf(attributes) ? unmarked.set(flagId, code) : unmarked;
  }

  /** Returns stored attributes with a plain E for each flag that holds the state of an embargo. */
  withoutEmbargoState(attributes: Attributes): Attributes {
    let served = attributes;
    for (const id of this.confidentialityIds) {
      const code = attributes.get(id);
      if (code !== servedCodeOf(code)) served = served.set(id, servedCodeOf(code)!);
    }
    return served;
  }

  /** Tells whether a flag among `attributes` hides a value until an embargo ends. */
  awaitsEmbargoEnd(attributes: Attributes): boolean {
    return this.confidentialityIds.some((id) => awaitsEmbargoEnd(attributes.get(id)));
  }

  /** Returns the strictest level of the confidentiality flags alone, without a secondary mark. */
  flagLevelOf(attributes: Attributes): Confidentiality {
    return this.confidentialityIds.reduce<Confidentiality>(
      (strictest, id) => Math.max(strictest, confidentialityOf(id, attributes.get(id))) as Confidentiality,
      Confidentiality.free,
    );
  }

  /** Finds the position of a dimension by its id, or else by the id of its concept. */
  private findDimension(idOrConcept: string): number | undefined {
    const byConcept = this.dimensions.findIndex(({ concept }) => concept === idOrConcept);
    return this.positionOf(idOrConcept) ?? (byConcept < 0 ? undefined : byConcept);
  }

  /** Works out where an attribute is attached. An attribute that depends on TIME_PERIOD belongs to the observation. */
  private attachmentOf({ relationship }: AttributeDefinition): Pick<Attribute, 'level' | 'group'> {
    switch (relationship.to) {
      case 'observation':
        return {};
      case 'dataset':
        return { level: this.internLevel([]) };
      case 'group': {
        const group = this.definition.groups.find(({ id }) => id === relationship.group);
        return { level: this.internLevel(group?.dimensions ?? []), group: relationship.group };
      }
      case 'dimensions':
        if (relationship.dimensions.includes(TIME_PERIOD)) return {};
        return { level: this.internLevel(relationship.dimensions), group: relationship.groups?.[0] };
    }
  }

  /** Returns the level of some dimensions. The same dimensions always give the same array. */
  private internLevel(dimensions: readonly string[]): AttachmentLevel {
    const level = this.dimensions.flatMap(({ id }, position) => (dimensions.includes(id) ? [position] : []));
    if (!this.levels.has(level.join())) this.levels.set(level.join(), level);
    return this.levels.get(level.join())!;
  }
}

/** Looks up a component's concept and codes. A component without a representation takes that of its concept. */
function resolveComponent({ id, concept, representation }: ComponentDefinition, items: ItemLookup): Component {
  const conceptItem = items({ ...concept.scheme, type: 'conceptscheme' })?.get(concept.id);
  const effective = representation ?? conceptItem?.representation;
  const [scheme] = representationLinks(effective);
  const { maxLength, textType = 'String' } = effective?.facets ?? {};
  return {
    id,
    concept: concept.id,
    name: conceptItem?.name ?? { en: id },
    codelist: scheme?.id,
    scheme,
    codes: scheme && items(scheme),
    maxLength: maxLength === undefined ? undefined : Number(maxLength),
    numeric: NUMERIC_TYPES.includes(textType),
  };
}
