import type { Attributes } from '../../model/data/attributes.js';
import type { Findings } from '../../model/transmissions/findings.js';
import type { Flow } from '../../model/families/flow.js';
import type { Key } from '../../model/data/key.js';
import type { Caller } from '../../model/access/caller.js';
import type { Change, Counts, HoldReason } from '../../model/transmissions/receipt.js';
import type { Observation } from '../../model/data/series.js';
import type { Calendar } from '../reporting/calendar.js';
import type { LaterTransmissions } from './supersession.js';

/** The circumstances in which a transmission is judged, and where the rules write what they find. */
export interface TransmissionContext {
  readonly sender: Caller;
  readonly receivedAt: Date;
  readonly findings: Findings;
  readonly counts: Counts;
  /** Present where the revision policy is yet to be applied: on arrival, and not when a held transmission is released. */
  readonly policy?: PolicyContext;
  /** For a held transmission: by the label of the flow, what later ones have said since. */
  readonly laterTransmissions?: ReadonlyMap<string, LaterTransmissions>;
  readonly witness?: Witness;
}

export interface PolicyContext {
  readonly hasNote: boolean;
  readonly calendar: Calendar;
  /** What the transmission must wait for. If the policy adds nothing here, it is not held. */
  readonly waits: HoldReason[];
}

/** Hears of each change, for a list of them. */
export interface Witness {
  observation(
    flow: Flow,
    key: Key,
    change: Change | 'superseded',
    before: Observation | undefined,
    after: Observation | undefined,
  ): void;
  attributes(flow: Flow, key: Key, before: Attributes, after: Attributes): void;
}
