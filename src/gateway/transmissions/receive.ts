import { GatewayError } from '../../model/errors.js';
import { checkMayTransmit, type Caller } from '../../model/access/caller.js';
import { noCounts, type Receipt, type HoldReason } from '../../model/transmissions/receipt.js';
import type { ReadingOptions, SentDataflow } from '../../model/transmissions/transmission.js';
import type { Calendar } from '../../rules/reporting/calendar.js';
import type { TransmissionContext } from '../../rules/revisions/context.js';
import { withinScope } from '../../rules/validation/scope.js';
import type { Commit } from '../../store/ledger.js';
import type { Tables } from '../../store/store.js';
import { readCalendar } from '../reporting/calendar.js';
import { commitIfSound, preview } from '../commit/commit.js';
import type { FileSource } from '../files/file-source.js';
import type { Gateway } from '../gateway.js';
import { parseTransmission, type ParsedFile } from './parse.js';

/** What comes with a file. It is plain data, so that it can pass to another thread. */
export interface TransmissionOptions extends ReadingOptions {
  readonly sender: Caller;
  readonly receivedAt: Date;
  readonly note?: string;
  readonly dryRun?: boolean;
  readonly ignoreTest?: boolean;
  readonly idempotencyKey?: string;
}

/** Receives one file: it is applied whole or not at all, and the receipt is durable when this returns. */
export async function receive(gateway: Gateway, file: FileSource, options: TransmissionOptions): Promise<Receipt> {
  checkMayTransmit(options.sender);
  for (;;) {
    const { catalogue, commit, structuresRevision } = await gateway.snapshot();
    const parsed = await parseTransmission(file, catalogue.flows, gateway.limits, {
      ...options,
      keep: !options.dryRun,
    });
    const arrival = new PendingTransmission(parsed, options, await readCalendar(gateway.store.read));
    if (arrival.isDryRun) {
      await preview(gateway.store.read, commit.id, arrival.flows, arrival.context);
      return arrival.receipt();
    }
    const receipt = await gateway.store.write(async (tables) => {
      const head = await tables.ledger.head();
      // If structures were loaded meanwhile, the file is read again by the new ones.
      if (head.structuresRevision !== structuresRevision) return undefined;
      return (await firstReceipt(tables, options, parsed.sha256)) ?? record(gateway, tables, arrival);
    });
    if (receipt) return receipt;
  }
}

/** A file that has been read and cut down to its sender's scope, on its way to a receipt. */
class PendingTransmission {
  readonly context: TransmissionContext;
  readonly flows: readonly SentDataflow[];
  readonly isDryRun: boolean;
  private readonly waits: HoldReason[] = [];
  private readonly note: string | null;

  constructor(
    readonly parsed: ParsedFile,
    readonly options: TransmissionOptions,
    calendar: Calendar,
  ) {
    const { findings, testLine } = parsed;
    const { sender, receivedAt, note, dryRun, ignoreTest } = options;
    const isTest = testLine !== undefined && !ignoreTest;
    if (isTest) {
      const message =
        'The header marks this message as a test, so nothing is stored. To store it, send it with "ignore test".';
      findings.warning('test-message', { line: testLine }, message);
    }
    this.isDryRun = isTest || dryRun === true;
    this.note = note?.trim() ? note : null;
    this.context = {
      sender,
      receivedAt,
      findings,
      counts: noCounts(),
      policy: { hasNote: this.note !== null, calendar, waits: this.waits },
    };
    this.flows = parsed.flows.map((sent) => withinScope(sent, sender, findings));
  }

  receipt(commit?: Commit): Receipt {
    const { sender, receivedAt, findings, counts } = this.context;
    const status = findings.hasErrors ? 'rejected' : this.waits.length > 0 ? 'held' : 'accepted';
    return {
      status,
      flows: [...new Set(this.flows.map(({ flow }) => flow.identity.id))],
      sender: sender.name,
      note: this.note,
      receivedAt: receivedAt.toISOString(),
      committedAt: commit?.time.toISOString() ?? null,
      sha256: this.parsed.sha256,
      counts,
      ...findings.list(),
      ...(status === 'held' && { heldFor: this.waits }),
    };
  }
}

async function firstReceipt(
  tables: Tables,
  { sender, idempotencyKey }: TransmissionOptions,
  sha256: string,
): Promise<Receipt | undefined> {
  if (idempotencyKey === undefined || sender.accountId === undefined) return undefined;
  const first = (await tables.transmissions.findRepeat(sender.accountId, idempotencyKey))?.receipt;
  if (!first || first.sha256 === sha256) return first;
  throw new GatewayError(
    'unprocessable',
    `This Idempotency-Key belongs to transmission ${first.id}, which was another file. Use a new key.`,
  );
}

async function record(gateway: Gateway, tables: Tables, arrival: PendingTransmission): Promise<Receipt> {
  const { context, flows, options } = arrival;
  const { sender, flow, decimal, idempotencyKey } = options;
  const id = await tables.transmissions.nextId();
  await tables.transmissions.addFile(id, arrival.parsed.parts());
  const receipt = { id, ...arrival.receipt(await commitIfSound(gateway, tables, id, flows, context)) };
  await tables.transmissions.add({ receipt, accountId: sender.accountId, idempotencyKey });
  if (receipt.heldFor)
    await tables.holds.add({
      id,
      sender,
      flow,
      decimal,
      flows: flows.map((sent) => sent.flow.label),
      waits: receipt.heldFor,
    });
  return receipt;
}
