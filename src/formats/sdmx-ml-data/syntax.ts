import type { Flow } from '../../model/flow.js';
import type { DataSet } from '../../model/message.js';

/** Components with their values, in the order in which they are written. */
export type Pairs = readonly (readonly [id: string, value: string])[];

/** A flow as a message's header introduces it. */
export interface Payload {
  readonly flow: Flow;
  /** What the data sets give as their structureRef. */
  readonly id: string;
  /** The prefix of its own namespace, where the syntax has one. */
  readonly prefix: string;
}

/** How one kind of SDMX-ML spells the parts of a data message. */
export interface Syntax {
  readonly root: string;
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
}

/** A data set's action and time, as XML attributes with a prefix. */
export function validity({ action, time }: DataSet, prefix = ''): Record<string, string | undefined> {
  return {
    [`${prefix}action`]: action,
    [`${prefix}${action === 'Delete' ? 'validToDate' : 'validFromDate'}`]: time?.toISOString(),
  };
}
