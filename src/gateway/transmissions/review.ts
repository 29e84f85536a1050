import { actorOf, GATEWAY_ITSELF } from '../../model/access/audit.js';
import { requireCompiler, type Caller } from '../../model/access/caller.js';
import { Period } from '../../model/data/period.js';
import { embargoOf } from '../../model/transmissions/embargo.js';
import { Findings } from '../../model/transmissions/findings.js';
import { zeroCounts, type HoldDecision, type HoldReason, type Receipt } from '../../model/transmissions/receipt.js';
import type { Hold } from '../../store/holds.js';
import type { Tables } from '../../store/store.js';
import type { ChangeSource, TransmissionRecord } from '../commit/change-source.js';
import { commit } from '../commit/commit.js';
import type { Gateway } from '../gateway.js';
import { readCalendar } from '../reporting/calendar.js';
import { buildEmbargoReasons } from './embargo.js';
import { findHold, notHeldError, parseHeldFile, prepareRelease } from './held.js';
import { findReceipt } from './receipts.js';
import { listRevokedAccounts } from './revoked-senders.js';

/** How a hold ends, by whom, and why. The time is added when it is carried out. */
type Resolution = Omit<HoldDecision, 'at'>;

/** Lets a compiler approve or reject a held transmission, and returns its new receipt. */
export async function reviewHold(
  gateway: Gateway,
  caller: Caller,
  id: number,
  outcome: 'approved' | 'rejected',
  reason?: string,
): Promise<Receipt> {
  requireCompiler(caller, 'decide on a transmission');
  // This throws if there is no such transmission.
  await findReceipt(gateway, caller, id);
  const resolution = { outcome, by: actorOf(caller), reason: reason?.trim() ? reason : null };
  const receipt = await resolveHold(gateway, id, resolution);
  if (!receipt) throw notHeldError(await findReceipt(gateway, caller, id));
  return receipt;
}

/**
 * Lists the ids of the held transmissions whose embargoes and production cycles have all ended, by the calendar as it
 * is now. It leaves out those that wait for a compiler, as all of a revoked account do.
 */
export async function listDueForRelease(gateway: Gateway, tables: Tables = gateway.store.read): Promise<number[]> {
  const holds = (await tables.holds.all()).filter(({ waits }) => waits.every(({ until }) => until !== 'approval'));
  if (holds.length === 0) return [];
  const { catalogue } = await gateway.snapshot(tables);
  const calendar = await readCalendar(tables);
  const now = gateway.clock();
  const revoked = await listRevokedAccounts(tables);
  const hasEnded = (reason: HoldReason): boolean => {
    if (reason.until === 'embargo') return new Date(reason.time!) <= now;
    const flow = catalogue.flows.find(({ label }) => label === reason.flow);
    const schedule = flow && calendar.scheduleOf(flow, Period.parse(reason.period!)!);
    return schedule !== undefined && schedule.cycleEnd.at <= now;
  };
  return holds
    .filter(({ waits, sender }) => waits.every(hasEnded) && !revoked.has(sender.accountId))
    .map(({ id }) => id);
}

/** Returns the first time after `since` at which the embargo of a held transmission ends, if there is one. */
export async function findNextEmbargo(gateway: Gateway, since: Date): Promise<Date | undefined> {
  const times = (await gateway.store.read.holds.all()).flatMap((hold) => embargoOf(hold) ?? []);
  return times.filter((time) => time > since).sort((a, b) => a.getTime() - b.getTime())[0];
}

/**
 * Releases a held transmission that is due. It releases nothing, and returns undefined, if another process has been
 * quicker, if a new calendar has moved the end of the cycle, or if the sender's account has been revoked meanwhile.
 */
export async function release(gateway: Gateway, id: number): Promise<Receipt | undefined> {
  const waits = (await findHold(gateway.store.read, id))?.waits ?? [];
  const waitsFor = (kind: HoldReason['until']): boolean => waits.some(({ until }) => until === kind);
  let reason = 'The production cycle has ended.';
  if (waitsFor('embargo'))
    reason = waitsFor('cycle-end') ? 'The embargo and the production cycle have ended.' : 'The embargo has ended.';
  const resolution = { outcome: 'released', by: GATEWAY_ITSELF, reason } as const;
  return resolveHold(gateway, id, resolution, async (tables) =>
    (await listDueForRelease(gateway, tables)).includes(id),
  );
}

/**
 * Ends a hold, and returns the new receipt. It returns undefined if the transmission is no longer held, or not yet due.
 * Both are checked under the write lock, so a hold ends exactly once however many processes try.
 */
async function resolveHold(
  gateway: Gateway,
  id: number,
  resolution: Resolution,
  isDue?: (tables: Tables) => Promise<boolean>,
): Promise<Receipt | undefined> {
  for (;;) {
    const snapshot = await gateway.snapshot();
    const hold = await findHold(gateway.store.read, id);
    if (!hold) return undefined;
    const parsed = resolution.outcome === 'rejected' ? undefined : await parseHeldFile(gateway, snapshot, hold);
    const result = await gateway.store.write(async (tables) => {
      if ((await tables.ledger.head()).structuresRevision !== snapshot.structuresRevision) return 'parse-again';
      if (!(await findHold(tables, id)) || (isDue && !(await isDue(tables)))) return undefined;
      const held = (await tables.transmissions.find(id))!.receipt;
      if (resolution.outcome === 'released' && parsed?.embargo && parsed.embargo > gateway.clock()) {
        await addEmbargo(tables, hold, held, parsed.embargo);
        return undefined;
      }
      const source = parsed ? await prepareRelease(tables, parsed, hold, held) : rejectionOf(hold, held);
      const record = recordOf(gateway, held, resolution, source);
      return commit(tables, source, record, gateway.commitEnvironment(snapshot.catalogue));
    });
    if (result !== 'parse-again') return result;
  }
}

/** Makes a hold wait for the embargo in its file's header. Release 0.1.0 held files without reading that embargo. */
async function addEmbargo(tables: Tables, hold: Hold, held: Receipt, embargo: Date): Promise<void> {
  const waits = [...hold.waits, ...buildEmbargoReasons(hold.flows, embargo)];
  await tables.holds.update({ ...hold, waits });
  await tables.transmissions.update({ ...held, id: hold.id, heldFor: waits });
}

/** A rejection changes no data. It takes the commit path all the same, so that every step hears of the new receipt. */
function rejectionOf({ sender }: Hold, held: Receipt): ChangeSource {
  return {
    context: { sender, receivedAt: new Date(held.receivedAt), findings: new Findings(), counts: zeroCounts() },
    sent: [],
    batches: () => [],
    decide: () => ({ status: 'reject' }),
  };
}

/** The end of a hold updates the receipt, removes the hold, and adds an entry to the audit trail. */
function recordOf(
  gateway: Gateway,
  held: Receipt & { readonly id: number },
  resolution: Resolution,
  { context }: ChangeSource,
): TransmissionRecord {
  const { id } = held;
  const wasCompared = resolution.outcome !== 'rejected';
  return {
    id,
    async saveReceipt(tables, _decision, committed) {
      const at = gateway.clock();
      const { findings, unlistedFindings } = context.findings.list();
      const receipt = {
        ...held,
        status: committed ? ('accepted' as const) : ('rejected' as const),
        committedAt: committed?.time.toISOString() ?? null,
        ...(wasCompared && { counts: context.counts, findings, unlistedFindings }),
        decision: { ...resolution, at: at.toISOString() },
      };
      await tables.transmissions.update(receipt);
      await tables.holds.remove(id);
      const failure = wasCompared && !committed ? ' It no longer keeps the rules, and is rejected.' : '';
      await tables.audit.add({
        at,
        actor: resolution.by,
        action: `transmission-${resolution.outcome}`,
        subject: String(id),
        detail: `${resolution.reason ?? ''}${failure}`.trim(),
      });
      return receipt;
    },
  };
}
