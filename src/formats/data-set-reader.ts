/*
 * The part of reading a data set that SDMX-ML and SDMX-JSON share. Their readers pass on the component values of each
 * group, series and observation, and this file turns those into rows for the sink. Each of these three layouts gives
 * the same row (key M.DE, period 2024-01, value 5):
 *
 *   time series    series FREQ=M REF_AREA=DE           observation TIME_PERIOD=2024-01 OBS_VALUE=5
 *   cross-section  series FREQ=M TIME_PERIOD=2024-01   observation REF_AREA=DE OBS_VALUE=5
 *   flat           no series                           observation FREQ=M REF_AREA=DE TIME_PERIOD=2024-01 OBS_VALUE=5
 */

import { OBS_VALUE, TIME_PERIOD, type Structure } from '../model/structures/structure.js';
import type { Findings } from '../model/transmissions/findings.js';
import type { Action, FlowSink, KeySink } from '../model/transmissions/sink.js';
import { createAttributeCache, type AttributeCache } from './attribute-cache.js';

/** The values that one group, series or observation carries, by component id. */
export type Components = Readonly<Record<string, string>>;

/**
 * The XML attributes that belong to XML itself, and are ignored. Any other attribute with a prefix goes to the sink,
 * which reports it as unknown, because it might be a confidentiality flag.
 */
const XML_OWN_ATTRIBUTES = /^(xmlns(:.+)?|xml:.+|(.+:)?type|.+:(schemaLocation|noNamespaceSchemaLocation))$/;

/** The components of one element, sorted by their role. */
interface SortedComponents {
  /** One code for each dimension, empty where none is given. Absent if the element gives no dimension at all. */
  codes?: string[];
  period?: string;
  value?: string;
  readonly attributes: [string, string][];
}

/** The series, or the section of a cross-sectional message, whose observations are being read. */
interface OpenSeries extends SortedComponents {
  readonly line: number;
  /** undefined; | Set only in the time-series layout, where the series has the whole key. */
  readonly key: KeySink | undefined;
  hasObservations: boolean;
}

/** Passes the groups, series and observations of one data set to the sink as rows, whatever their layout. */
export class DataSetReader {
  private readonly attributesOf: AttributeCache;
  private series: OpenSeries | undefined;

  constructor(
    private readonly sink: FlowSink,
    private readonly action: Action,
    /** The header's `dimensionAtObservation`. It says which dimension a generic `ObsDimension` element holds. */
    readonly observationDimension: string | undefined,
    readonly findings: Findings,
  ) {
    this.attributesOf = createAttributeCache(sink);
  }

  get structure(): Structure {
    return this.sink.structure;
  }

  /** The TIME_PERIOD of the open series. Only a section of a cross-sectional message has one. */
  get period(): string | undefined {
    return this.series?.period;
  }

  /**
   * Reads a group, or the data set's own attributes if `components` has no dimension. Empty `components` give no row,
   * so that a Delete data set without attributes does not delete everything.
   */
  readGroup(components: Components, line: number): void {
    const parts = this.sortComponents(components);
    if (parts.codes || parts.attributes.length > 0) this.sendRow(this.resolveKey(parts.codes, line), parts, line);
  }

  openSeries(components: Components, line: number): void {
    const parts = this.sortComponents(components);
    const hasWholeKey = parts.codes !== undefined && !parts.codes.includes('') && parts.period === undefined;
    const key = hasWholeKey ? this.resolveKey(parts.codes, line) : undefined;
    if (key && (parts.attributes.length > 0 || parts.value !== undefined)) this.sendRow(key, parts, line);
    this.series = { ...parts, line, key, hasObservations: false };
  }

  /** Ends the open series. If it has given no row yet, it gives one now: that is how a whole series is deleted. */
  closeSeries(): void {
    const series = this.series!;
    this.series = undefined;
    if (series.hasObservations || (series.key && series.attributes.length > 0)) return;
    if (series.codes) this.sendRow(series.key ?? this.resolveKey(series.codes, series.line), series, series.line);
    else this.findings.error('bad-key', { line: series.line }, 'The series has no key.');
  }

  readObservation(components: Components, line: number): void {
    const { series } = this;
    const parts = this.sortComponents(components, series?.codes);
    if (series) series.hasObservations = true;
    if (series && !series.key) {
      parts.period ??= series.period;
      parts.attributes.unshift(...series.attributes.filter(([id]) => !(id in components)));
    }
    const key = (parts.codes ? undefined : series?.key) ?? this.resolveKey(parts.codes ?? series?.codes, line);
    // In the flat and cross-sectional layouts, an observation with dimensions but without a period and a value stands
    // for the series itself. Those layouts have no other way to name a series.
    const standsForSeries =
      !series?.key && parts.value === undefined && parts.period === undefined && parts.codes !== undefined;
    if (parts.period || standsForSeries) this.sendRow(key, parts, line);
    else this.findings.error('bad-period', { line }, `The observation has no ${TIME_PERIOD}.`);
  }

  private sendRow(key: KeySink, { period = '', value, attributes }: SortedComponents, line: number): void {
    key.row(line, period, value, this.attributesOf(attributes));
  }

  private resolveKey(codes: readonly string[] | undefined, line: number): KeySink {
    const key = this.sink.key(codes ?? this.sink.structure.dimensions.map(() => ''));
    key.reportKeyErrors(line);
    return key;
  }

  /** Sorts components by their role. The codes in `inherited` fill the dimensions that the element leaves out. */
  private sortComponents(components: Components, inherited?: readonly string[]): SortedComponents {
    const { structure } = this.sink;
    const parts: SortedComponents = { codes: undefined, period: undefined, value: undefined, attributes: [] };
    for (const id in components) {
      const text = components[id]!;
      if (id === TIME_PERIOD) parts.period = text;
      else if (id === OBS_VALUE) parts.value = text.trim() === '' ? undefined : text;
      else if (!structure.attribute(id) && XML_OWN_ATTRIBUTES.test(id)) continue;
      else {
        const position = structure.positionOf(id);
        // A Delete removes every attribute that it names, even one with an empty text.
        if (position === undefined) parts.attributes.push([id, this.action === 'Delete' ? '-' : text]);
        else {
          parts.codes ??= inherited?.slice() ?? structure.dimensions.map(() => '');
          parts.codes[position] = text;
        }
      }
    }
    return parts;
  }
}
