/*
 * Reads one SDMX-JSON data set, by looking up its indexes in the message's structure. For example, the series "0:1" has
 * the first value of the first series dimension and the second value of the second. The observation [1.5, 0] has the
 * value 1.5 and the first value of the first observation attribute.
 */

import { formatValue } from '../../model/data/value.js';
import { ParseError } from '../../model/errors.js';
import { OBS_VALUE, TIME_PERIOD } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import type { Action } from '../../model/transmissions/sink.js';
import type { Components, DataSetReader } from '../data-set-reader.js';
import { DeferredObject } from '../json/parse.js';
import type { JsonComponent, JsonDataSet, JsonStructure } from './shape.js';

/** Turns the indexes of one data set into the values of components, and passes those to a `DataSetReader`. */
export class JsonDataSetReader {
  private readonly dimensions: JsonStructure['dimensions'];
  private readonly attributes: JsonStructure['dimensions'];
  private readonly measures: readonly JsonComponent[];
  /** Whether null is a missing value. If not, it means that no value is sent. */
  private nullIsMissing = true;

  constructor(
    structure: JsonStructure,
    private readonly action: Action,
    private readonly reader: DataSetReader,
  ) {
    this.dimensions = structure.dimensions;
    this.attributes = structure.attributes ?? { dataSet: [], dimensionGroup: [], series: [], observation: [] };
    this.measures = structure.measures?.observation ?? [{ id: OBS_VALUE }];
    const ids = [this.measures, ...Object.values(this.dimensions), ...Object.values(this.attributes)]
      .flat()
      .map(({ id }) => id);
    const seen = new Set<string>();
    const repeated = ids.find((id) => seen.size === seen.add(id).size);
    if (repeated) throw new ParseError(`The structure lists ${quote(repeated)} twice.`);
  }

  read({ action, attributes, dimensionGroupAttributes, series, observations }: JsonDataSet): void {
    // In a Merge, which came with version 2.1, null leaves the stored value as it is.
    this.nullIsMissing = this.action !== 'Delete' && !/^m/i.test(action?.trim() ?? '');
    const { reader, dimensions } = this;
    const notFixed = dimensions.dataSet.find(({ values }) => values?.length !== 1);
    if (notFixed)
      throw new ParseError(`${quote(notFixed.id)} is a dimension of the data set, and so needs exactly one value.`);
    const key = this.decodeKey(dimensions.dataSet, dimensions.dataSet.map(() => '0').join(':'), 1);
    const dataSetAttributes = this.decodeValues(this.attributes.dataSet, attributes, 1);
    // A message may put any attribute on the data set if all its data share the value, whatever its level in the DSD.
    // So these attributes are passed on with each series or observation, unless there is none or this is a Delete.
    const standsAlone = this.action === 'Delete' || !(series ?? observations);
    if (standsAlone && Object.keys(dataSetAttributes).length > 0) reader.readGroup({ ...key, ...dataSetAttributes }, 1);
    const shared = standsAlone ? key : { ...key, ...dataSetAttributes };
    const inKeyOrder = Object.values(dimensions)
      .flat()
      .sort((a, b) => (a.keyPosition ?? 0) - (b.keyPosition ?? 0));
    for (const [name, values, line] of dimensionGroupAttributes?.members() ?? []) {
      const groupAttributes = this.decodeValues(this.attributes.dimensionGroup, values, line);
      if (Object.keys(groupAttributes).length > 0)
        reader.readGroup({ ...this.decodeKey(inKeyOrder, name, line), ...groupAttributes }, line);
    }
    for (const [name, content, line] of series?.members() ?? []) {
      const { attributes: values, observations: list } = (content ?? {}) as Record<string, unknown>;
      if (
        typeof content !== 'object' ||
        Array.isArray(content) ||
        !(list instanceof DeferredObject || (list ?? null) === null)
      )
        throw new ParseError('A series must be an object, and so must its "observations".', line);
      reader.openSeries(
        {
          ...shared,
          ...this.decodeKey(dimensions.series, name, line),
          ...this.decodeValues(this.attributes.series, values ?? [], line),
        },
        line,
      );
      if (list) this.readObservations(list as DeferredObject, {});
      reader.closeSeries();
    }
    if (observations) this.readObservations(observations, shared);
  }

  private readObservations(observations: DeferredObject, shared: Components): void {
    const { measures } = this;
    for (const [name, values, line] of observations.members()) {
      if (!Array.isArray(values))
        throw new ParseError('An observation must be a list: its value, and then its attributes.', line);
      const components = { ...shared, ...this.decodeKey(this.dimensions.observation, name, line) };
      Object.assign(
        components,
        this.decodeValues(measures, values, line),
        this.decodeValues(this.attributes.observation, values.slice(measures.length), line),
      );
      const isMissing = this.nullIsMissing && measures[0]?.id === OBS_VALUE && values[0] === null;
      if (isMissing && (components[TIME_PERIOD] ?? this.reader.period)) components[OBS_VALUE] = 'NaN';
      this.reader.readObservation(components, line);
    }
  }

  /**
   * Looks up a key such as "0:1:0". A position that is empty, a tilde or left off the end leaves its dimension open.
   */
  private decodeKey(dimensions: readonly JsonComponent[], name: string, line: number): Record<string, string> {
    const codes: Record<string, string> = {};
    name.split(':').forEach((index, at) => {
      if (index === '' || index === '~') return;
      const text = dimensions[at] && /^\d+$/.test(index) ? this.lookUp(dimensions[at], Number(index), line) : undefined;
      if (!text?.trim())
        throw new ParseError(`The key ${quote(name)} does not fit the dimensions of the structure.`, line);
      codes[dimensions[at]!.id] = text;
    });
    return codes;
  }

  /** Looks up a list with an entry for each component. Further entries refer to annotations, and are ignored. */
  private decodeValues(components: readonly JsonComponent[], list: unknown, line: number): Record<string, string> {
    if (!Array.isArray(list)) throw new ParseError('Attributes must be a list.', line);
    const found: Record<string, string> = {};
    components.forEach((component, at) => {
      const entry: unknown = list[at] ?? null;
      let text: string | undefined;
      if (entry !== null)
        text = component.values ? this.lookUp(component, entry, line) : scalarToText(entry, component, line);
      const defaultText = this.action === 'Delete' ? undefined : component.default?.toString();
      if ((text ?? defaultText) !== undefined) found[component.id] = text ?? defaultText!;
    });
    return found;
  }

  /** Returns the component's value at an index. Throws if the structure lists no such value. */
  private lookUp(component: JsonComponent, index: unknown, line: number): string | undefined {
    const entry = typeof index === 'number' ? component.values?.[index] : undefined;
    if (entry === undefined)
      throw new ParseError(`${quote(component.id)} has no value at the index ${quote(JSON.stringify(index))}.`, line);
    const value = entry?.id ?? entry?.value ?? entry?.values ?? entry?.name ?? null;
    return value === null ? undefined : scalarToText(value, component, line);
  }
}

function scalarToText(value: unknown, { id }: JsonComponent, line: number): string {
  if (typeof value === 'number') return formatValue(value, 'NaN');
  if (typeof value === 'string' || typeof value === 'boolean') return String(value);
  throw new ParseError(`${quote(id)} has several values or languages here. The gateway keeps one text.`, line);
}
