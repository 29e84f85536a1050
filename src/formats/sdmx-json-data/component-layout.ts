/*
 * Assigns the indexes by which SDMX-JSON data refer to codes and periods, and builds the `structure` that lists them. A
 * code gets the next index when it is first written. So if the series M.DE and M.FR are written in that order, their
 * keys are "0:0" and "0:1", and the structure lists REF_AREA with the values DE and FR.
 */

import type { Attributes } from '../../model/data/attributes.js';
import { Period } from '../../model/data/period.js';
import type { Flow } from '../../model/families/flow.js';
import { attributesIn, type DataMessage } from '../../model/queries/message.js';
import { localise, type Languages } from '../../model/structures/language.js';
import {
  ALL_DIMENSIONS,
  OBS_VALUE,
  TIME_PERIOD,
  type AttachmentLevel,
  type Attribute,
} from '../../model/structures/structure.js';
import { urnOf } from '../urn.js';

/** The major version of SDMX-JSON: 1 for 1.0 and its working draft, and 2 for 2.0 and 2.1. */
export type JsonMajorVersion = 1 | 2;

/** The values of one component that a message has used so far, each with its index. */
export class ValueIndex {
  private readonly indexes = new Map<string, number>();

  constructor(readonly component: Pick<Attribute, 'id' | 'name' | 'codes' | 'codelist' | 'level'>) {}

  /** The values, in the order of their indexes. */
  get texts(): string[] {
    return [...this.indexes.keys()];
  }

  /** Returns the index of a value. A new value gets the next index. */
  indexOf(text: string): number {
    return this.indexes.get(text) ?? this.indexes.set(text, this.indexes.size).size - 1;
  }
}

/** Says which components of one dataflow are written on the series, and which on the observation. */
export class ComponentLayout {
  readonly dimensions: readonly ValueIndex[];
  readonly time: ValueIndex;
  /** The dimensions that make up the key of a series. */
  readonly seriesDimensions: readonly ValueIndex[];
  /** The dimensions that make up the key of an observation. */
  readonly observationDimensions: readonly ValueIndex[];
  readonly seriesAttributes: readonly ValueIndex[];
  readonly observationAttributes: readonly ValueIndex[];

  constructor(
    readonly flow: Flow,
    private readonly message: DataMessage,
    private readonly majorVersion: JsonMajorVersion,
    periods: readonly Period[],
  ) {
    const { structure } = flow;
    const { observationDimension = TIME_PERIOD } = message;
    this.dimensions = structure.dimensions.map((dimension) => new ValueIndex(dimension));
    this.time = new ValueIndex(structure.time);
    for (const { text } of periods) this.time.indexOf(text);
    const all = periods.length > 0 ? [...this.dimensions, this.time] : this.dimensions;
    this.observationDimensions = all.filter(
      ({ component }) => observationDimension === ALL_DIMENSIONS || component.id === observationDimension,
    );
    this.seriesDimensions = all.filter((dimension) => !this.observationDimensions.includes(dimension));
    const attributes = attributesIn(message, structure).map((attribute) => new ValueIndex(attribute));
    this.seriesAttributes = attributes.filter(
      ({ component }) => component.level && observationDimension === TIME_PERIOD,
    );
    this.observationAttributes = attributes.filter((attribute) => !this.seriesAttributes.includes(attribute));
  }

  /** The link by which a data set and its structure name their dataflow. */
  get links(): object[] {
    const type = this.flow.isBareDsd ? 'datastructure' : 'dataflow';
    return [{ rel: type, urn: urnOf({ ...this.flow.identity, type }) }];
  }

  /**
   * Returns the JSON entry of each attribute: the index of its value, or null. In version 2, an observation's free text
   * is written in place, because there may be too many different texts to keep in memory.
   */
  formatAttributes(valueIndexes: readonly ValueIndex[], attributes: Attributes): string[] {
    return valueIndexes.map((valueIndex) => {
      const { id, level, codelist } = valueIndex.component;
      const text = attributes.get(id);
      if (text === undefined) return 'null';
      return this.majorVersion === 2 && !level && !codelist ? JSON.stringify(text) : String(valueIndex.indexOf(text));
    });
  }

  /** Builds the `structure` object. Call it after the data are written, when every value has its index. */
  buildStructure(languages: Languages | undefined): object {
    const { flow, majorVersion, message } = this;
    const describe = ({ id, name }: ValueIndex['component']): object => ({ id, name: localise(name, languages) });
    const describeCode = ({ codes }: ValueIndex['component'], id: string): object =>
      describe({ id, name: codes?.get(id)?.name ?? { en: id } });
    const describeDimension = (valueIndex: ValueIndex): object =>
      valueIndex === this.time
        ? {
            ...describe(valueIndex.component),
            keyPosition: this.dimensions.length,
            ...(majorVersion === 1 && { role: 'time' }),
            roles: [TIME_PERIOD],
            values: valueIndex.texts.map(describePeriod),
          }
        : {
            ...describe(valueIndex.component),
            keyPosition: this.dimensions.indexOf(valueIndex),
            values: valueIndex.texts.map((id) => describeCode(valueIndex.component, id)),
          };
    const describeAttribute = ({ component, texts }: ValueIndex): object => ({
      ...describe(component),
      relationship: this.relationshipOf(component.level),
      values:
        texts.length === 0 && majorVersion === 2
          ? undefined
          : texts.map((text) =>
              component.codelist ? describeCode(component, text) : { [majorVersion === 1 ? 'name' : 'value']: text },
            ),
    });
    return {
      links: this.links,
      name: localise(flow.name, languages),
      dimensions: {
        dataSet: [],
        series: this.seriesDimensions.map(describeDimension),
        observation: this.observationDimensions.map(describeDimension),
      },
      measures:
        majorVersion === 1
          ? undefined
          : { observation: message.withoutValues ? [] : [describe(flow.structure.measure)] },
      attributes: {
        dataSet: [],
        series: this.seriesAttributes.map(describeAttribute),
        observation: this.observationAttributes.map(describeAttribute),
      },
    };
  }

  private relationshipOf(level: AttachmentLevel | undefined): object {
    if (!level) return this.majorVersion === 1 ? { primaryMeasure: OBS_VALUE } : { observation: {} };
    if (level.length === 0) return { [this.majorVersion === 1 ? 'none' : 'dataflow']: {} };
    return { dimensions: level.map((at) => this.dimensions[at]!.component.id) };
  }
}

function describePeriod(id: string): object {
  const { start, end } = Period.parse(id)!;
  const day = (number: number): string => Period.containing('day', number).text;
  return { id, name: id, start: `${day(start)}T00:00:00Z`, end: `${day(end)}T23:59:59Z` };
}
