import type { Attributes } from '../../model/data/attributes.js';
import type { Key } from '../../model/data/key.js';
import type { Flow } from '../../model/families/flow.js';
import type { HoldReason, Receipt } from '../../model/transmissions/receipt.js';
import type { SentDataflow } from '../../model/transmissions/transmission.js';
import type { Block } from '../../model/vintages/block.js';
import type { Provenance } from '../../model/vintages/provenance.js';
import type { TransmissionContext } from '../../rules/revisions/context.js';
import type { BlockReader } from '../../store/blocks/blocks.js';
import type { Commit } from '../../store/ledger.js';
import type { Tables } from '../../store/store.js';

/** What a commit does to one series key or partial key. */
export interface KeyChange {
  readonly key: Key;
  /** The key's state before this change. */
  readonly stored: Block;
  /** This is undefined if a file names the key, but sends only what is stored already. */
  readonly change: Block | undefined;
}

/** The result of comparing one key of a file with the store. */
export interface KeyComparison extends KeyChange {
  /** The attributes that the series has from its partial keys, such as its sibling group, after the change. */
  readonly groupAttributes: Attributes;
  /** The coming times at which an embargo of the key or of its observations ends, in milliseconds. */
  readonly embargoEnds?: readonly number[];
}

/**
 * Some changes to one flow. `origin` says whether they come from a file, from a compilation, from a commit step that
 * makes flags stricter, or from the gateway's lifting of a restriction that has run its course. A file's series come in
 * the order of their keys, and its partial keys come last.
 */
export type ChangeBatch =
  | { readonly origin: 'sent'; readonly flow: Flow; readonly keys: readonly KeyComparison[] }
  | { readonly origin: 'compiled' | 'amended' | 'lifted'; readonly flow: Flow; readonly keys: readonly KeyChange[] };

/** What is to happen to a transmission, once all of its changes have been seen and checked. */
export type CommitDecision =
  { readonly status: 'accept' | 'reject' } | { readonly status: 'hold'; readonly reasons: readonly HoldReason[] };

/** Where changes come from: a new file, a held file that is being released, or a compilation. */
export interface ChangeSource {
  /** Names the sender, and collects the findings and the counts for the receipt. */
  readonly context: TransmissionContext;
  /** The rows that the file has for each flow. A compilation has none. */
  readonly sent: readonly SentDataflow[];
  /** A compilation's record of which periods are derived, by series key. It is complete after the last batch. */
  readonly provenances?: ReadonlyMap<string, Provenance>;
  /** Works out the changes against the store as it stood after the commit `baseCommitId`. */
  batches(blocks: BlockReader, baseCommitId: number): AsyncIterable<ChangeBatch> | Iterable<ChangeBatch>;
  /** Is called after the last batch, and after the steps have added their findings. */
  decide(): CommitDecision;
}

/** Stores what belongs to a transmission apart from its data. `commit` calls these methods inside its transaction. */
export interface TransmissionRecord {
  /** The id of the receipt. */
  readonly id: number;
  /** Saves rows that only an accepted transmission has. It is called before the steps save theirs. */
  readonly saveAccepted?: (tables: Tables) => Promise<void>;
  /** Saves and returns the receipt, whatever the decision. `committed` is given if the transmission was accepted. */
  saveReceipt(tables: Tables, decision: CommitDecision, committed?: Commit): Promise<Receipt>;
}
