import type { Artefact } from '../structures/artefact.js';
import { Attributes } from '../data/attributes.js';
import type { Flow } from '../families/flow.js';
import type { Observation, Series } from '../data/series.js';
import type { Action } from '../transmissions/sink.js';
import type { Attribute, Structure } from '../structures/structure.js';

declare const disclosed: unique symbol;

/** Data that have passed `disclose`. Writers take nothing else, so no route can forget the filter. */
export type Disclosed<T> = T & { readonly [disclosed]: true };

export const DETAILS = ['full', 'dataonly', 'serieskeysonly', 'nodata'] as const;
export type Detail = (typeof DETAILS)[number];

/**
 * In a Delete, each series lists what goes: attributes, observations, or attributes of observations.
 * One that lists nothing goes whole, and its key may be partial.
 */
export interface DataSet {
  readonly flow: Flow;
  readonly action: Action;
  /** When a Replace became valid, or what a Delete removes ceased to be. */
  readonly time?: Date;
  /** Whether it comes from a file: it may then have partial keys, and observations that are not given whole. */
  readonly asSent?: boolean;
  /** Gives the same series, in batches, each time that it is called. */
  series(): AsyncIterable<Iterable<Disclosed<Series>>> | Iterable<Iterable<Disclosed<Series>>>;
}

export interface DataMessage {
  readonly prepared: Date;
  readonly test?: boolean;
  readonly flows: readonly Flow[];
  readonly detail: Detail;
  /** The ids of the attributes that are asked for, where those are not all that `detail` has. */
  readonly attributes?: ReadonlySet<string>;
  /** Whether its observations come with their attributes alone. */
  readonly withoutValues?: boolean;
  /**
   * `TIME_PERIOD` unless it is given. In the flat layout a series may come in several runs. For a cross-section each
   * comes with one observation at the most, and those of one section follow each other.
   */
  readonly observationDimension?: string;
  /** Whether it tells of changes, so that each row of a table must carry its action and its time. */
  readonly hasChanges: boolean;
  /** They can be gone through more than once. */
  readonly dataSets: AsyncIterable<DataSet> | Iterable<DataSet>;
}

export function hasObservations({ detail }: { readonly detail: Detail }): boolean {
  return detail === 'full' || detail === 'dataonly';
}

export function hasAttributes({ detail }: { readonly detail: Detail }): boolean {
  return detail === 'full' || detail === 'nodata';
}

/** The attributes of a structure that a message carries. */
export function attributesIn(
  message: Pick<DataMessage, 'detail' | 'attributes'>,
  { attributes }: Structure,
): Attribute[] {
  if (!hasAttributes(message)) return [];
  return attributes.filter(
    ({ id, level }) => (level !== undefined || hasObservations(message)) && (message.attributes?.has(id) ?? true),
  );
}

/** Whether each observation comes with all that it has. Only then may a reader drop what is left out. */
export function isWhole({ detail, attributes, withoutValues }: DataMessage, { asSent }: DataSet): boolean {
  return detail === 'full' && !attributes && !withoutValues && !asSent;
}

/** An artefact in an answer: whole, as a bare stub, or as a stub with its description and annotations. */
export interface ReturnedArtefact {
  readonly artefact: Artefact;
  readonly extent: 'full' | 'stub' | 'complete-stub';
}

export interface StructureMessage {
  readonly prepared: Date;
  readonly excerpts: readonly ReturnedArtefact[];
}

/** One observation with its series' attributes, or what is said of a series alone. */
export interface Cell {
  readonly attributes: Attributes;
  readonly observation?: Observation;
}

/** A series for a layout that has no series. In a Delete its own attributes stand apart, as they would narrow a deletion. */
export function cellsOf({ attributes, observations }: Series, action: Action): Cell[] {
  const deleting = action === 'Delete';
  const cells = observations.map((observation) => ({
    attributes: deleting ? Attributes.none : attributes,
    observation,
  }));
  return cells.length === 0 || (deleting && attributes.size > 0) ? [{ attributes }, ...cells] : cells;
}
