import type { ArtefactLink } from '../../model/structures/artefact.js';
import type { Flow } from '../../model/families/flow.js';
import type { DataSet } from '../../model/queries/message.js';
import type { Attribute } from '../../model/structures/structure.js';
import type { MlVersion } from '../xml/sdmx.js';

/** Components with their values, in the order in which they are written. */
export type Pairs = readonly (readonly [id: string, value: string])[];

/** A flow as a message's header introduces it. */
export interface Payload {
  readonly flow: Flow;
  /** What the data sets give as their structureRef. */
  readonly id: string;
  /** The prefix of its own namespace, where the syntax has one. */
  readonly prefix: string;
  readonly observationDimension: string;
}

/** How one kind of SDMX-ML spells the parts of a data message. */
export interface Syntax {
  readonly root: string;
  readonly edition: MlVersion;
  /** What stands for an attribute that a Delete removes. */
  mark(attribute: Attribute): string;
  namespaces(payloads: readonly Payload[]): Record<string, string>;
  /** XML attributes of the header's Structure, beyond its id and its observation dimension. */
  payloadAttributes(payload: Payload): Record<string, string>;
  openDataSet(payload: Payload, dataSet: DataSet, attributes: Pairs): string;
  group(payload: Payload, id: string, key: Pairs, attributes: Pairs): string;
  openSeries(key: Pairs, attributes: Pairs): string;
  readonly closeSeries: string;
  /** An observation's attributes and its end, which many observations share. */
  observationEnd(attributes: Pairs): string;
  observation(period: string, value: string | undefined, end: string): string;
  /** An observation of a cross-section, with its one dimension, or of the flat layout, with them all. */
  keyedObservation(key: Pairs, isFlat: boolean, value: string | undefined, end: string): string;
}

/** A data set's action and time, as XML attributes with a prefix. */
export function validity({ action, time }: DataSet, prefix = ''): Record<string, string | undefined> {
  return {
    [`${prefix}action`]: action,
    [`${prefix}${action === 'Delete' ? 'validToDate' : 'validFromDate'}`]: time?.toISOString(),
  };
}

/** What a message names its structure by. Where the DSD alone would lead a reader to another flow, that is the flow. */
export function subjectOf({ ownsStructure, structure, identity }: Flow): ArtefactLink {
  const { agency, id, version } = ownsStructure ? structure.definition : identity;
  return { agency, id, version, type: ownsStructure ? 'datastructure' : 'dataflow' };
}

/** An SDMX id may begin with a digit, or hold signs that an XML name may not. */
export function xmlName(id: string): string {
  return id.replace(/^[^A-Za-z]|[@$]/g, '_');
}
