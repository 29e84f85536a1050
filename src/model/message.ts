import type { Artefact } from './artefact.js';
import type { Flow } from './flow.js';
import type { Series } from './series.js';
import type { Action } from './sink.js';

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
  /** Whether it tells of changes, so that each row of a table must carry its action and its time. */
  readonly hasChanges: boolean;
  readonly dataSets: AsyncIterable<DataSet> | Iterable<DataSet>;
}

/** An artefact in an answer: whole, as a bare stub, or as a stub with its description and annotations. */
export interface Excerpt {
  readonly artefact: Artefact;
  readonly extent: 'full' | 'stub' | 'complete-stub';
}

export interface StructureMessage {
  readonly prepared: Date;
  readonly excerpts: readonly Excerpt[];
}
