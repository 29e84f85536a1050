/*
 * The data messages and structure messages that the format writers are given. They belong to no format: a query or a
 * conversion builds a message, and any writer can turn it into bytes.
 */

import { Attributes } from '../data/attributes.js';
import type { Observation, Series } from '../data/series.js';
import type { Flow } from '../families/flow.js';
import type { Artefact } from '../structures/artefact.js';
import type { Attribute, Structure } from '../structures/structure.js';
import type { Action } from '../transmissions/sink.js';

declare const disclosed: unique symbol;

/**
 * Marks data that have passed the confidentiality filter, `disclose`. The writers accept only this type, so a route
 * that forgets the filter does not compile.
 */
export type Disclosed<T> = T & { readonly [disclosed]: true };

/** The values of the `detail` parameter of a data query. */
export const DATA_DETAILS = ['full', 'dataonly', 'serieskeysonly', 'nodata'] as const;
/** Which parts of each series a data message carries. See `hasObservations` and `hasAttributes`. */
export type Detail = (typeof DATA_DETAILS)[number];

/**
 * One data set of a message: series of one flow, with one action.
 *
 * In a Delete, each series lists what is deleted: attributes, observations, or attributes of observations. A series
 * that lists nothing is deleted whole, and its key may be partial.
 */
export interface DataSet {
  readonly flow: Flow;
  readonly action: Action;
  /** For a Replace, the time from which the data are valid. For a Delete, the time at which they ceased to be valid. */
  readonly time?: Date;
  /**
   * Whether the data set comes from a file and not from the store. It may then have partial keys, and observations that
   * lack their value or some of their attributes.
   */
  readonly asSent?: boolean;
  /** Returns the series in batches. Every call returns the same series, so a writer can go through them twice. */
  series(): AsyncIterable<Iterable<Disclosed<Series>>> | Iterable<Iterable<Disclosed<Series>>>;
}

/** A data message that is ready to be written in any format. */
export interface DataMessage {
  readonly prepared: Date;
  /** Whether the header marks the message as a test. */
  readonly test?: boolean;
  /** The time before which the data must not be published. Only a converted file has one. */
  readonly embargo?: Date;
  readonly flows: readonly Flow[];
  readonly detail: Detail;
  /** The ids of the requested attributes. If absent, the message has all attributes that `detail` includes. */
  readonly attributes?: ReadonlySet<string>;
  /** Whether the observations have only their attributes, as with `measures=none`. */
  readonly withoutValues?: boolean;
  /**
   * The dimension at the observation, which is TIME_PERIOD by default. In the flat layout, one series may come in
   * several pieces. In a cross-section, each piece has at most one observation, and the pieces of one section follow
   * each other.
   */
  readonly observationDimension?: string;
  /** Whether the message reports changes. If so, each row of a table must carry its action and its time. */
  readonly hasChanges: boolean;
  /** A writer may iterate over the data sets more than once. */
  readonly dataSets: AsyncIterable<DataSet> | Iterable<DataSet>;
}

/** Whether the `detail` of a message or a query includes observations. */
export function hasObservations({ detail }: { readonly detail: Detail }): boolean {
  return detail === 'full' || detail === 'dataonly';
}

/** Whether the `detail` of a message or a query includes attributes. */
export function hasAttributes({ detail }: { readonly detail: Detail }): boolean {
  return detail === 'full' || detail === 'nodata';
}

/** Returns the attributes of a DSD that a message carries. */
export function attributesIn(
  message: Pick<DataMessage, 'detail' | 'attributes'>,
  { attributes }: Structure,
): Attribute[] {
  if (!hasAttributes(message)) return [];
  return attributes.filter(
    ({ id, level }) => (level !== undefined || hasObservations(message)) && (message.attributes?.has(id) ?? true),
  );
}

/**
 * Whether each observation of a data set comes with its value and all its attributes. Only then may a format tell the
 * recipient to replace the observation, which drops whatever the message leaves out.
 */
export function hasCompleteObservations(
  { detail, attributes, withoutValues }: DataMessage,
  { asSent }: DataSet,
): boolean {
  return detail === 'full' && !attributes && !withoutValues && !asSent;
}

/** An artefact in a structure message, and how much of it is written. */
export interface ReturnedArtefact {
  readonly artefact: Artefact;
  /** A `stub` only identifies and names the artefact. A `complete-stub` adds its description and annotations. */
  readonly extent: 'full' | 'stub' | 'complete-stub';
}

/** A structure message that is ready to be written in any format. */
export interface StructureMessage {
  readonly prepared: Date;
  readonly returnedArtefacts: readonly ReturnedArtefact[];
}

/** One entry of a flat layout: an observation with its series' attributes, or the series' attributes alone. */
export interface FlatEntry {
  readonly attributes: Attributes;
  readonly observation?: Observation;
}

/**
 * Splits a series into cells, for a layout that does not group observations by series. A series without observations
 * gets one cell. In a Delete, the series' attributes get a cell of their own: next to an observation, they would mean
 * that only those attributes are deleted, and not the observation.
 */
export function splitIntoCells({ attributes, observations }: Series, action: Action): FlatEntry[] {
  const isDelete = action === 'Delete';
  const cells = observations.map((observation) => ({
    attributes: isDelete ? Attributes.none : attributes,
    observation,
  }));
  return cells.length === 0 || (isDelete && attributes.size > 0) ? [{ attributes }, ...cells] : cells;
}
