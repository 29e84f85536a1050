import type { Attributes } from '../../model/data/attributes.js';
import type { Flow } from '../../model/families/flow.js';
import { localised, type Languages } from '../../model/structures/language.js';
import { attributesIn, type DataMessage } from '../../model/queries/message.js';
import { Period } from '../../model/data/period.js';
import {
  ALL_DIMENSIONS,
  OBS_VALUE,
  TIME_PERIOD,
  type Attribute,
  type Level,
} from '../../model/structures/structure.js';
import { urnOf } from '../urn.js';

/** 1 stands for 1.0 and its working draft, and 2 for 2.0 and 2.1. */
export type JsonMajorVersion = 1 | 2;

/** The values of one component that a message has used so far. Its data refer to them by index. */
export class Dictionary {
  private readonly indexes = new Map<string, number>();

  constructor(readonly component: Pick<Attribute, 'id' | 'name' | 'codes' | 'codelist' | 'level'>) {}

  get texts(): string[] {
    return [...this.indexes.keys()];
  }

  indexOf(text: string): number {
    return this.indexes.get(text) ?? this.indexes.set(text, this.indexes.size).size - 1;
  }
}

/** Where the components of one flow stand in a message, and the `structure` that says so. */
export class ComponentLayout {
  readonly dimensions: readonly Dictionary[];
  readonly time: Dictionary;
  readonly onSeries: readonly Dictionary[];
  readonly onObservation: readonly Dictionary[];
  readonly seriesAttributes: readonly Dictionary[];
  readonly observationAttributes: readonly Dictionary[];

  constructor(
    readonly flow: Flow,
    private readonly message: DataMessage,
    private readonly generation: JsonMajorVersion,
    periods: readonly Period[],
  ) {
    const { structure } = flow;
    const { observationDimension: below = TIME_PERIOD } = message;
    this.dimensions = structure.dimensions.map((dimension) => new Dictionary(dimension));
    this.time = new Dictionary(structure.time);
    for (const { text } of periods) this.time.indexOf(text);
    const all = periods.length > 0 ? [...this.dimensions, this.time] : this.dimensions;
    this.onObservation = all.filter(({ component }) => below === ALL_DIMENSIONS || component.id === below);
    this.onSeries = all.filter((dimension) => !this.onObservation.includes(dimension));
    const attributes = attributesIn(message, structure).map((attribute) => new Dictionary(attribute));
    this.seriesAttributes = attributes.filter(({ component }) => component.level && below === TIME_PERIOD);
    this.observationAttributes = attributes.filter((attribute) => !this.seriesAttributes.includes(attribute));
  }

  get links(): object[] {
    const type = this.flow.isStructure ? 'datastructure' : 'dataflow';
    return [{ rel: type, urn: urnOf({ ...this.flow.identity, type }) }];
  }

  /** An entry for each of some attributes. Free text of an observation stands in place where it may: there is no end to it. */
  entries(dictionaries: readonly Dictionary[], attributes: Attributes): string[] {
    return dictionaries.map((dictionary) => {
      const { id, level, codelist } = dictionary.component;
      const text = attributes.get(id);
      if (text === undefined) return 'null';
      return this.generation === 2 && !level && !codelist ? JSON.stringify(text) : String(dictionary.indexOf(text));
    });
  }

  structure(languages: Languages | undefined): object {
    const { flow, generation, message } = this;
    const named = ({ id, name }: Dictionary['component']): object => ({ id, name: localised(name, languages) });
    const code = ({ codes }: Dictionary['component'], id: string): object =>
      named({ id, name: codes?.get(id)?.name ?? { en: id } });
    const dimension = (own: Dictionary): object =>
      own === this.time
        ? {
            ...named(own.component),
            keyPosition: this.dimensions.length,
            ...(generation === 1 && { role: 'time' }),
            roles: [TIME_PERIOD],
            values: own.texts.map(periodValue),
          }
        : {
            ...named(own.component),
            keyPosition: this.dimensions.indexOf(own),
            values: own.texts.map((id) => code(own.component, id)),
          };
    const attribute = ({ component, texts }: Dictionary): object => ({
      ...named(component),
      relationship: this.relationshipOf(component.level),
      values:
        texts.length === 0 && generation === 2
          ? undefined
          : texts.map((text) =>
              component.codelist ? code(component, text) : { [generation === 1 ? 'name' : 'value']: text },
            ),
    });
    return {
      links: this.links,
      name: localised(flow.name, languages),
      dimensions: { dataSet: [], series: this.onSeries.map(dimension), observation: this.onObservation.map(dimension) },
      measures:
        generation === 1 ? undefined : { observation: message.withoutValues ? [] : [named(flow.structure.measure)] },
      attributes: {
        dataSet: [],
        series: this.seriesAttributes.map(attribute),
        observation: this.observationAttributes.map(attribute),
      },
    };
  }

  private relationshipOf(level: Level | undefined): object {
    if (!level) return this.generation === 1 ? { primaryMeasure: OBS_VALUE } : { observation: {} };
    if (level.length === 0) return { [this.generation === 1 ? 'none' : 'dataflow']: {} };
    return { dimensions: level.map((at) => this.dimensions[at]!.component.id) };
  }
}

function periodValue(id: string): object {
  const { start, end } = Period.parse(id)!;
  const day = (number: number): string => Period.containing('day', number).text;
  return { id, name: id, start: `${day(start)}T00:00:00Z`, end: `${day(end)}T23:59:59Z` };
}
