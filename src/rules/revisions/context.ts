import type { Caller } from '../../model/access/caller.js';
import type { Attributes } from '../../model/data/attributes.js';
import type { Key } from '../../model/data/key.js';
import type { Observation } from '../../model/data/series.js';
import type { Flow } from '../../model/families/flow.js';
import type { Findings } from '../../model/transmissions/findings.js';
import type { Counts, RevisionClass } from '../../model/transmissions/receipt.js';
import type { Calendar } from '../reporting/calendar.js';
import type { LaterTransmissions } from './supersession.js';

/** What the rules know about a transmission apart from its data, and where they record their findings and counts. */
export interface TransmissionContext {
  readonly sender: Caller;
  readonly receivedAt: Date;
  readonly findings: Findings;
  readonly counts: Counts;
  /**
   * The revision policy is only applied if this is given. That is so on arrival, but not when a held file is released.
   */
  readonly policy?: PolicyContext;
  /** When a held file is released: what later transmissions have sent meanwhile, by the label of the flow. */
  readonly laterTransmissions?: ReadonlyMap<string, LaterTransmissions>;
  readonly changeListener?: ChangeListener;
}

/** What the revision policy needs to know besides the data. */
export interface PolicyContext {
  readonly hasNote: boolean;
  readonly calendar: Calendar;
}

/** Is told of each change that a comparison finds. It builds the list of what a held transmission would change. */
export interface ChangeListener {
  observation(
    flow: Flow,
    key: Key,
    change: RevisionClass | 'superseded',
    before: Observation | undefined,
    after: Observation | undefined,
  ): void;
  attributes(flow: Flow, key: Key, before: Attributes, after: Attributes): void;
}
