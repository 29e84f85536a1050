import { checkMayTransmit, type Caller } from '../../model/access/caller.js';
import { GatewayError } from '../../model/errors.js';
import { laterEmbargo } from '../../model/transmissions/embargo.js';
import { zeroCounts, type Receipt } from '../../model/transmissions/receipt.js';
import type { ReadingOptions } from '../../model/transmissions/transmission.js';
import type { Calendar } from '../../rules/reporting/calendar.js';
import { restrictToScope } from '../../rules/validation/scope.js';
import type { Tables } from '../../store/store.js';
import type { ChangeSource, TransmissionRecord } from '../commit/change-source.js';
import { commit, preview } from '../commit/commit.js';
import { compareWithStore } from '../commit/compare.js';
import { buildReceipt, type ReceiptHeader } from '../commit/receipt.js';
import type { FileSource } from '../files/file-source.js';
import type { Gateway } from '../gateway.js';
import { readCalendar } from '../reporting/calendar.js';
import { holdUntil, summariseData, warnOfOvertaking } from './embargo.js';
import { parseTransmission, type ParsedFile } from './parse.js';

/** What a sender passes along with a file. It is plain data, so that it can be handed to the job thread. */
export interface TransmissionOptions extends ReadingOptions {
  readonly sender: Caller;
  readonly receivedAt: Date;
  readonly note?: string;
  readonly dryRun?: boolean;
  /** Whether to store a file even though its header marks it as a test. */
  readonly ignoreTest?: boolean;
  /** The time until which the file is held. If its header has an embargo too, the later one counts. */
  readonly embargo?: Date;
  readonly idempotencyKey?: string;
}

/** A file that has been parsed and limited to its sender's scope, but not yet compared with the store. */
interface PendingTransmission {
  readonly source: ChangeSource;
  readonly header: ReceiptHeader;
  readonly isDryRun: boolean;
  /** The end of the file's embargo, unless that had come when the file was received. */
  readonly embargo: Date | undefined;
}

/**
 * Receives one file, and returns its receipt. The file is applied whole or not at all, and the receipt is durable when
 * this function returns. The file is parsed before the write lock is taken, so that other writers do not wait for that.
 */
export async function receive(gateway: Gateway, file: FileSource, options: TransmissionOptions): Promise<Receipt> {
  checkMayTransmit(options.sender);
  for (;;) {
    const snapshot = await gateway.snapshot();
    const environment = gateway.commitEnvironment(snapshot.catalogue);
    const keepFile = !options.dryRun;
    const parsed = await parseTransmission(file, environment.flows, gateway.limits, { ...options, keepFile });
    const pending = prepare(parsed, options, await readCalendar(gateway.store.read));
    const { source, header } = pending;
    const servedFrom = pending.embargo ?? options.receivedAt;
    if (pending.isDryRun) {
      warnOfOvertaking(source, await gateway.store.read.holds.all(), servedFrom);
      const decision = await preview(gateway.store.read, snapshot.commit.id, source, environment);
      return buildReceipt(header, source.context, decision);
    }
    const receipt = await gateway.store.write(async (tables) => {
      // If structures have been loaded meanwhile, the loop parses the file again with them.
      if ((await tables.ledger.head()).structuresRevision !== snapshot.structuresRevision) return undefined;
      const firstReceipt = await findFirstReceipt(tables, options, parsed.sha256);
      if (firstReceipt) return firstReceipt;
      warnOfOvertaking(source, await tables.holds.all(), servedFrom);
      const id = await tables.transmissions.nextId();
      await tables.transmissions.addFile(id, parsed.parts());
      return commit(tables, source, recordOf(id, pending, options), environment);
    });
    if (receipt) return receipt;
  }
}

function prepare(parsed: ParsedFile, options: TransmissionOptions, calendar: Calendar): PendingTransmission {
  const { findings, testLine, sha256 } = parsed;
  const { sender, receivedAt } = options;
  const isTest = testLine !== undefined && !options.ignoreTest;
  if (isTest) {
    const message =
      'The header marks this message as a test, so nothing is stored. To store it, send it with "ignore test".';
    findings.warning('test-message', { line: testLine }, message);
  }
  const note = options.note?.trim() ? options.note : null;
  const context = { sender, receivedAt, findings, counts: zeroCounts(), policy: { hasNote: note !== null, calendar } };
  const sent = parsed.flows.map((dataflow) => restrictToScope(dataflow, sender, findings));
  const source = compareWithStore(sent, context);
  const latest = laterEmbargo(parsed.embargo, options.embargo);
  const embargo = latest && latest > receivedAt ? latest : undefined;
  // An old message may well have an old embargo in its header. In an option, such a time is more likely a slip.
  if (options.embargo && !embargo) {
    const message = `The embargo ended at ${options.embargo.toISOString()}, so the file does not wait for it.`;
    findings.warning('embargo-passed', {}, message);
  }
  return {
    source: embargo ? holdUntil(embargo, source) : source,
    embargo,
    header: { flows: sent.map(({ flow }) => flow), note, sha256 },
    isDryRun: isTest || options.dryRun === true,
  };
}

/**
 * Finds the receipt of an earlier request with the same Idempotency-Key. It throws if that request had another file.
 */
async function findFirstReceipt(
  tables: Tables,
  { sender, idempotencyKey }: TransmissionOptions,
  sha256: string,
): Promise<Receipt | undefined> {
  if (idempotencyKey === undefined || sender.accountId === undefined) return undefined;
  const first = (await tables.transmissions.findByIdempotencyKey(sender.accountId, idempotencyKey))?.receipt;
  if (!first || first.sha256 === sha256) return first;
  throw new GatewayError(
    'unprocessable',
    `This Idempotency-Key belongs to transmission ${first.id}, which was another file. Use a new key.`,
  );
}

/**
 * A new transmission gets a receipt. If it is held, it also gets a hold, which has what is needed to release it later.
 */
function recordOf(
  id: number,
  { source, header, embargo }: PendingTransmission,
  { sender, flow, decimal, ignoreColumns, idempotencyKey }: TransmissionOptions,
): TransmissionRecord {
  return {
    id,
    async saveReceipt({ transmissions, holds }, decision, committed) {
      const receipt = { id, ...buildReceipt(header, source.context, decision, committed) };
      await transmissions.add({ receipt, accountId: sender.accountId, idempotencyKey });
      if (decision.status === 'hold') {
        const flows = header.flows.map(({ label }) => label);
        const embargoed = embargo && summariseData(source.sent);
        await holds.add({ id, sender, flow, decimal, ignoreColumns, flows, waits: decision.reasons, embargoed });
      }
      return receipt;
    },
  };
}
