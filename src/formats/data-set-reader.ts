import type { Findings } from '../model/transmissions/findings.js';
import type { Action, FlowSink, KeySink } from '../model/transmissions/sink.js';
import { OBS_VALUE, TIME_PERIOD, type Structure } from '../model/structures/structure.js';
import { attributeCache } from './attribute-cache.js';

/** The values that one element gives, by component. */
export type Components = Readonly<Record<string, string>>;

/** XML attributes that are no components. Any other with a prefix is reported, as it may be a flag. */
const OF_XML_ITSELF = /^(xmlns(:.+)?|xml:.+|(.+:)?type|.+:(schemaLocation|noNamespaceSchemaLocation))$/;

interface Parts {
  /** Absent if the element gives no dimension. */
  codes?: string[];
  period?: string;
  value?: string;
  readonly attributes: [string, string][];
}

interface OpenSeries extends Parts {
  readonly line: number;
  /** Set in the time-series layout, where the Series element has the whole key. */
  readonly key: KeySink | undefined;
  hasObservations: boolean;
}

/** Turns a data set's groups, series and observations into rows, in the time-series, flat and cross-sectional layouts. */
export class DataSetReader {
  private readonly attributesOf: ReturnType<typeof attributeCache>;
  private series: OpenSeries | undefined;

  constructor(
    private readonly sink: FlowSink,
    private readonly action: Action,
    /** The dimension that a generic ObsDimension gives, if the header names it. */
    readonly observationDimension: string | undefined,
    readonly findings: Findings,
  ) {
    this.attributesOf = attributeCache(sink);
  }

  get structure(): Structure {
    return this.sink.structure;
  }

  /** The period of the section that is open, if it has one. */
  get period(): string | undefined {
    return this.series?.period;
  }

  /** A group or, with no dimension, the data set itself. Naming nothing at all deletes nothing. */
  group(components: Components, line: number): void {
    const parts = this.split(components);
    if (parts.codes || parts.attributes.length > 0) this.row(this.keyOf(parts.codes, line), parts, line);
  }

  openSeries(components: Components, line: number): void {
    const parts = this.split(components);
    const isWhole = parts.codes !== undefined && !parts.codes.includes('') && parts.period === undefined;
    const key = isWhole ? this.keyOf(parts.codes, line) : undefined;
    if (key && (parts.attributes.length > 0 || parts.value !== undefined)) this.row(key, parts, line);
    this.series = { ...parts, line, key, hasObservations: false };
  }

  closeSeries(): void {
    const series = this.series!;
    this.series = undefined;
    if (series.hasObservations || (series.key && series.attributes.length > 0)) return;
    if (series.codes) this.row(series.key ?? this.keyOf(series.codes, series.line), series, series.line);
    else this.findings.error('bad-key', { line: series.line }, 'The series has no key.');
  }

  observation(components: Components, line: number): void {
    const { series } = this;
    const parts = this.split(components, series?.codes);
    if (series) series.hasObservations = true;
    if (series && !series.key) {
      parts.period ??= series.period;
      parts.attributes.unshift(...series.attributes.filter(([id]) => !(id in components)));
    }
    const key = (parts.codes ? undefined : series?.key) ?? this.keyOf(parts.codes ?? series?.codes, line);
    // Outside the time-series layout, this is the only way to speak of a series itself.
    const isOfSeries =
      !series?.key && parts.value === undefined && parts.period === undefined && parts.codes !== undefined;
    if (parts.period || isOfSeries) this.row(key, parts, line);
    else this.findings.error('bad-period', { line }, `The observation has no ${TIME_PERIOD}.`);
  }

  private row(key: KeySink, { period = '', value, attributes }: Parts, line: number): void {
    key.row(line, period, value, this.attributesOf(attributes));
  }

  private keyOf(codes: readonly string[] | undefined, line: number): KeySink {
    const key = this.sink.key(codes ?? this.sink.structure.dimensions.map(() => ''));
    key.reportKeyErrors(line);
    return key;
  }

  private split(components: Components, inherited?: readonly string[]): Parts {
    const { structure } = this.sink;
    const parts: Parts = { codes: undefined, period: undefined, value: undefined, attributes: [] };
    for (const id in components) {
      const text = components[id]!;
      if (id === TIME_PERIOD) parts.period = text;
      else if (id === OBS_VALUE) parts.value = text.trim() === '' ? undefined : text;
      else if (!structure.attribute(id) && OF_XML_ITSELF.test(id)) continue;
      else {
        const position = structure.positionOf(id);
        // In a Delete, an attribute goes because it is named, even with an empty text.
        if (position === undefined) parts.attributes.push([id, this.action === 'Delete' ? '-' : text]);
        else (parts.codes ??= inherited?.slice() ?? structure.dimensions.map(() => ''))[position] = text;
      }
    }
    return parts;
  }
}
