import { ParseError } from '../../model/errors.js';
import type { Action } from '../../model/transmissions/sink.js';
import { OBS_VALUE, TIME_PERIOD } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import { formatValue } from '../../model/data/value.js';
import type { Components, DataSetReader } from '../data-set-reader.js';
import { Deferred } from '../json/parse.js';
import type { JsonComponent, JsonDataSet, JsonStructure } from './shape.js';

/** Turns the positions and indexes of one data set into components. */
export class JsonContent {
  private readonly dimensions: JsonStructure['dimensions'];
  private readonly attributes: JsonStructure['dimensions'];
  private readonly measures: readonly JsonComponent[];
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
    // Merge came with 2.1, which lets null leave a value as it is.
    this.nullIsMissing = this.action !== 'Delete' && !/^m/i.test(action?.trim() ?? '');
    const { reader, dimensions } = this;
    const fixed = dimensions.dataSet.find(({ values }) => values?.length !== 1);
    if (fixed)
      throw new ParseError(`${quote(fixed.id)} is a dimension of the data set, and so needs exactly one value.`);
    const key = this.codes(dimensions.dataSet, dimensions.dataSet.map(() => '0').join(':'), 1);
    const own = this.values(this.attributes.dataSet, attributes, 1);
    // An attribute is shown on the data set when all of it has the same, whatever its level in the DSD.
    const standsAlone = this.action === 'Delete' || !(series ?? observations);
    if (standsAlone && Object.keys(own).length > 0) reader.readGroup({ ...key, ...own }, 1);
    const shared = standsAlone ? key : { ...key, ...own };
    const inKeyOrder = Object.values(dimensions)
      .flat()
      .sort((a, b) => (a.keyPosition ?? 0) - (b.keyPosition ?? 0));
    for (const [name, values, line] of dimensionGroupAttributes?.members() ?? []) {
      const given = this.values(this.attributes.dimensionGroup, values, line);
      if (Object.keys(given).length > 0) reader.readGroup({ ...this.codes(inKeyOrder, name, line), ...given }, line);
    }
    for (const [name, content, line] of series?.members() ?? []) {
      const { attributes: values, observations: list } = (content ?? {}) as Record<string, unknown>;
      if (
        typeof content !== 'object' ||
        Array.isArray(content) ||
        !(list instanceof Deferred || (list ?? null) === null)
      )
        throw new ParseError('A series must be an object, and so must its "observations".', line);
      reader.openSeries(
        {
          ...shared,
          ...this.codes(dimensions.series, name, line),
          ...this.values(this.attributes.series, values ?? [], line),
        },
        line,
      );
      if (list) this.readObservations(list as Deferred, {});
      reader.closeSeries();
    }
    if (observations) this.readObservations(observations, shared);
  }

  private readObservations(observations: Deferred, shared: Components): void {
    const { measures } = this;
    for (const [name, values, line] of observations.members()) {
      if (!Array.isArray(values))
        throw new ParseError('An observation must be a list: its value, and then its attributes.', line);
      const components = { ...shared, ...this.codes(this.dimensions.observation, name, line) };
      Object.assign(
        components,
        this.values(measures, values, line),
        this.values(this.attributes.observation, values.slice(measures.length), line),
      );
      const isMissing = this.nullIsMissing && measures[0]?.id === OBS_VALUE && values[0] === null;
      if (isMissing && (components[TIME_PERIOD] ?? this.reader.period)) components[OBS_VALUE] = 'NaN';
      this.reader.readObservation(components, line);
    }
  }

  /** A position that is empty, or left off the end, leaves its dimension open. */
  private codes(dimensions: readonly JsonComponent[], name: string, line: number): Record<string, string> {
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

  /** What follows the components in a list are the indexes of annotations. */
  private values(components: readonly JsonComponent[], list: unknown, line: number): Record<string, string> {
    if (!Array.isArray(list)) throw new ParseError('Attributes must be a list.', line);
    const found: Record<string, string> = {};
    components.forEach((component, at) => {
      const given: unknown = list[at] ?? null;
      const text =
        given === null
          ? undefined
          : component.values
            ? this.lookUp(component, given, line)
            : textOf(given, component, line);
      const usual = this.action === 'Delete' ? undefined : component.default?.toString();
      if ((text ?? usual) !== undefined) found[component.id] = text ?? usual!;
    });
    return found;
  }

  private lookUp(component: JsonComponent, index: unknown, line: number): string | undefined {
    const entry = typeof index === 'number' ? component.values?.[index] : undefined;
    if (entry === undefined)
      throw new ParseError(`${quote(component.id)} has no value at the index ${quote(JSON.stringify(index))}.`, line);
    const given = entry?.id ?? entry?.value ?? entry?.values ?? entry?.name ?? null;
    return given === null ? undefined : textOf(given, component, line);
  }
}

function textOf(given: unknown, { id }: JsonComponent, line: number): string {
  if (typeof given === 'number') return formatValue(given, 'NaN');
  if (typeof given === 'string' || typeof given === 'boolean') return String(given);
  throw new ParseError(`${quote(id)} has several values or languages here. The gateway keeps one text.`, line);
}
