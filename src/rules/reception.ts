import type { Findings } from '../model/findings.js';
import type { Reader } from '../model/reader.js';
import type { Counts } from '../model/receipt.js';

/** The circumstances in which a transmission is judged, and where the rules write what they find. */
export interface Reception {
  readonly sender: Reader;
  readonly receivedAt: Date;
  readonly hasNote: boolean;
  readonly findings: Findings;
  readonly counts: Counts;
}
