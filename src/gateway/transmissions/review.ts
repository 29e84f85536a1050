import { actorOf, GATEWAY_ITSELF } from '../../model/access/audit.js';
import { Period } from '../../model/data/period.js';
import { requireCompiler, type Reader } from '../../model/access/caller.js';
import type { Decision, Receipt } from '../../model/transmissions/receipt.js';
import type { Hold } from '../../store/holds.js';
import type { Tables } from '../../store/store.js';
import { calendarIn } from '../reporting/calendar.js';
import { commitIfSound } from '../commit/commit.js';
import type { Gateway } from '../gateway.js';
import { holdOf, notHeld, readAgain, reopen } from './held.js';
import type { Intake } from './parse.js';
import { findReceipt } from './receipts.js';

/** A compiler approves or rejects a held transmission. */
export async function decide(
  gateway: Gateway,
  reader: Reader,
  id: number,
  outcome: 'approved' | 'rejected',
  reason?: string,
): Promise<Receipt> {
  requireCompiler(reader, 'decide on a transmission');
  await findReceipt(gateway, reader, id);
  const receipt = await settle(gateway, id, { outcome, by: actorOf(reader), reason: reason?.trim() ? reason : null });
  if (!receipt) throw notHeld(await findReceipt(gateway, reader, id));
  return receipt;
}

/** The held transmissions whose production cycles have all ended, by the calendar as it now stands. */
export async function dueForRelease(gateway: Gateway, tables: Tables = gateway.store.read): Promise<number[]> {
  const holds = (await tables.holds.all()).filter(({ waits }) => waits.every(({ until }) => until === 'cycle-end'));
  if (holds.length === 0) return [];
  const [{ catalogue }, calendar, now] = [await gateway.snapshot(tables), await calendarIn(tables), gateway.clock()];
  const hasEnded = ({ flow: label, period }: Hold['waits'][number]): boolean => {
    const flow = catalogue.flows.find((one) => one.label === label);
    const schedule = flow && calendar.scheduleOf(flow, Period.parse(period!)!);
    return schedule !== undefined && schedule.cycleEnd.at <= now;
  };
  return holds.filter(({ waits }) => waits.every(hasEnded)).map(({ id }) => id);
}

/** Releases a transmission whose cycle has ended. It does nothing if another process has, or the calendar has changed. */
export function release(gateway: Gateway, id: number): Promise<Receipt | undefined> {
  const decision = { outcome: 'released', by: GATEWAY_ITSELF, reason: 'The production cycle has ended.' } as const;
  return settle(gateway, id, decision, async (tables) => (await dueForRelease(gateway, tables)).includes(id));
}

/** Undefined if the transmission is no longer held. That is checked under the lock, so it is settled exactly once. */
async function settle(
  gateway: Gateway,
  id: number,
  decision: Omit<Decision, 'at'>,
  isDue?: (tables: Tables) => Promise<boolean>,
): Promise<Receipt | undefined> {
  for (;;) {
    const [snapshot, hold] = [await gateway.snapshot(), await holdOf(gateway.store.read, id)];
    if (!hold) return undefined;
    const intake = decision.outcome === 'rejected' ? undefined : await readAgain(gateway, snapshot, hold);
    const result = await gateway.store.write(async (tables) => {
      if ((await tables.ledger.head()).structuresRevision !== snapshot.structuresRevision) return 'again';
      if (!(await holdOf(tables, id)) || (isDue && !(await isDue(tables)))) return undefined;
      const held = (await tables.transmissions.find(id))!.receipt;
      const applied = intake ? await apply(gateway, tables, intake, hold, held) : { status: 'rejected' as const };
      const at = gateway.clock();
      const receipt = { ...held, ...applied, decision: { ...decision, at: at.toISOString() } };
      await tables.transmissions.update(receipt);
      await tables.holds.remove(id);
      const failure = intake && receipt.status === 'rejected' ? ' It no longer keeps the rules, and is rejected.' : '';
      await tables.audit.add({
        at,
        actor: decision.by,
        action: `transmission-${decision.outcome}`,
        subject: String(id),
        detail: `${decision.reason ?? ''}${failure}`.trim(),
      });
      return receipt;
    });
    if (result !== 'again') return result;
  }
}

async function apply(
  gateway: Gateway,
  tables: Tables,
  intake: Intake,
  hold: Hold,
  held: Receipt,
): Promise<Partial<Receipt>> {
  const { flows, reception } = await reopen(tables, intake, hold, held);
  const commit = await commitIfSound(gateway, tables, hold.id, flows, reception);
  const { findings, unlistedFindings } = reception.findings.list();
  return {
    status: commit ? 'accepted' : 'rejected',
    committedAt: commit?.time.toISOString() ?? null,
    counts: reception.counts,
    findings,
    unlistedFindings,
  };
}
