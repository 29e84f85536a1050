/*
 * Some transmissions are not sent by anyone, but made by the gateway, such as a compilation. They take the same commit
 * path and get a receipt like any other. In place of a file, a report of what was done is kept.
 */
import { Readable } from 'node:stream';
import { GATEWAY_ITSELF } from '../../model/access/audit.js';
import { callerWithRole, type Caller } from '../../model/access/caller.js';
import type { Flow } from '../../model/families/flow.js';
import { Findings } from '../../model/transmissions/findings.js';
import { zeroCounts, type Receipt } from '../../model/transmissions/receipt.js';
import type { TransmissionContext } from '../../rules/revisions/context.js';
import type { Tables } from '../../store/store.js';
import type { ChangeSource, TransmissionRecord } from '../commit/change-source.js';
import { commit, preview } from '../commit/commit.js';
import { buildReceipt } from '../commit/receipt.js';
import type { CommitEnvironment } from '../commit/step.js';
import { FileArchiver, type ArchivedFile } from './archive.js';

/** A transmission that the gateway makes itself. */
export interface OwnTransmission extends Pick<TransmissionRecord, 'saveAccepted'> {
  readonly source: ChangeSource;
  readonly flows: readonly Flow[];
  /** The note of the receipt, which says what the transmission is. */
  readonly note: string;
  /** Returns the text to keep as the transmission's file. It is called after the last batch of changes. */
  report(): string;
}

/** Creates the context of an own transmission. Without a caller who asked for it, the gateway itself is the sender. */
export function createOwnContext(now: Date, caller?: Caller): TransmissionContext {
  const sender = caller ?? { ...callerWithRole('compiler'), name: GATEWAY_ITSELF };
  return { sender, receivedAt: now, findings: new Findings(), counts: zeroCounts() };
}

/** Commits an own transmission. `tables` must belong to a transaction that holds the write lock. */
export async function commitOwn(
  tables: Tables,
  own: OwnTransmission,
  environment: CommitEnvironment,
): Promise<Receipt> {
  const { source, flows, note } = own;
  const id = await tables.transmissions.nextId();
  const record: TransmissionRecord = {
    id,
    saveAccepted: own.saveAccepted,
    async saveReceipt({ transmissions }, decision, committed) {
      const file = await archiveReport(own, true);
      const receipt = {
        id,
        ...buildReceipt({ flows, note, sha256: file.sha256 }, source.context, decision, committed),
      };
      await transmissions.addFile(id, file.parts());
      await transmissions.add({ receipt, accountId: source.context.sender.accountId });
      return receipt;
    },
  };
  return commit(tables, source, record, environment);
}

/** Returns the receipt that an own transmission would get after the commit `baseCommitId`, and stores nothing. */
export async function previewOwn(
  tables: Tables,
  baseCommitId: number,
  own: OwnTransmission,
  environment: CommitEnvironment,
): Promise<Receipt> {
  const { source, flows, note } = own;
  const decision = await preview(tables, baseCommitId, source, environment);
  const { sha256 } = await archiveReport(own, false);
  return buildReceipt({ flows, note, sha256 }, source.context, decision);
}

function archiveReport(own: OwnTransmission, compresses: boolean): Promise<ArchivedFile> {
  const bytes = Buffer.from(own.report());
  return new FileArchiver(() => Readable.from([bytes]), compresses).finish();
}
