// The public types of what `validate` and `send` return. Both are plain data, in the shape that `--json` prints.
import type { ReportedFinding } from '../model/errors.js';

/** The result of checking a file without a store. */
export interface ValidationReport {
  /** The status is `rejected` if any finding is an error. Warnings alone leave a file `accepted`. */
  readonly status: 'accepted' | 'rejected';
  /** The ids of the dataflows that the file has data for. */
  readonly flows: readonly string[];
  /** The SHA-256 hash of the file, in hexadecimal. */
  readonly sha256: string;
  readonly counts: { readonly series: number; readonly observations: number };
  /** Up to 1,000 findings, with the errors first. */
  readonly findings: readonly ReportedFinding[];
  /** For each rule, the number of findings that did not fit into `findings`. */
  readonly unlistedFindings?: Readonly<Record<string, number>>;
}

/** A gateway's answer to a transmission. */
export interface Receipt extends Omit<ValidationReport, 'status' | 'counts'> {
  /** The number of the transmission. A dry run has none. */
  readonly id?: number;
  /** For a dry run, this is the status that the transmission would have had. */
  readonly status: 'accepted' | 'held' | 'rejected';
  /** The name of the account that sent the file. */
  readonly sender: string;
  readonly note: string | null;
  /** When the file arrived, as an ISO time. */
  readonly receivedAt: string;
  /** When the data were stored, as an ISO time. It is null if they have not been stored. */
  readonly committedAt: string | null;
  /** The numbers of series and of observations, and the observations in each class of the revision policy. */
  readonly counts: {
    readonly series: number;
    readonly observations: number;
    readonly new: number;
    readonly unchanged: number;
    readonly reflagged: number;
    readonly finalised: number;
    readonly ordinary: number;
    readonly extraordinary: number;
    readonly deleted: number;
  };
  /** What a held transmission waits for: a compiler's approval, the end of a production cycle, or an embargo. */
  readonly heldFor?: readonly {
    readonly until: 'approval' | 'cycle-end' | 'embargo';
    readonly flow: string;
    readonly period?: string;
    /** The end of an embargo, as an ISO time. */
    readonly time?: string;
    /** Set on an approval that is needed because the sender's account has been revoked. */
    readonly senderRevoked?: true;
  }[];
  /** How the hold has ended, if the transmission was held and no longer is. */
  readonly decision?: {
    readonly outcome: 'approved' | 'rejected' | 'released';
    readonly by: string;
    readonly at: string;
    readonly reason: string | null;
  };
}
