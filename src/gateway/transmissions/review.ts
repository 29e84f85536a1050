import { actorOf, GATEWAY_ITSELF } from '../../model/access/audit.js';
import { Period } from '../../model/data/period.js';
import { requireCompiler, type Caller } from '../../model/access/caller.js';
import type { Decision, Receipt } from '../../model/transmissions/receipt.js';
import type { Hold } from '../../store/holds.js';
import type { Tables } from '../../store/store.js';
import { readCalendar } from '../reporting/calendar.js';
import { commitIfSound } from '../commit/commit.js';
import type { Gateway } from '../gateway.js';
import { holdOf, notHeld, parseHeldFile, prepareRelease } from './held.js';
import type { ParsedFile } from './parse.js';
import { findReceipt } from './receipts.js';

/** A compiler approves or rejects a held transmission. */
export async function reviewHold(
  gateway: Gateway,
  caller: Caller,
  id: number,
  outcome: 'approved' | 'rejected',
  reason?: string,
): Promise<Receipt> {
  requireCompiler(caller, 'decide on a transmission');
  await findReceipt(gateway, caller, id);
  const receipt = await resolveHold(gateway, id, {
    outcome,
    by: actorOf(caller),
    reason: reason?.trim() ? reason : null,
  });
  if (!receipt) throw notHeld(await findReceipt(gateway, caller, id));
  return receipt;
}

/** The held transmissions whose production cycles have all ended, by the calendar as it now stands. */
export async function dueForRelease(gateway: Gateway, tables: Tables = gateway.store.read): Promise<number[]> {
  const holds = (await tables.holds.all()).filter(({ waits }) => waits.every(({ until }) => until === 'cycle-end'));
  if (holds.length === 0) return [];
  const [{ catalogue }, calendar, now] = [await gateway.snapshot(tables), await readCalendar(tables), gateway.clock()];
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
  return resolveHold(gateway, id, decision, async (tables) => (await dueForRelease(gateway, tables)).includes(id));
}

/** Undefined if the transmission is no longer held. That is checked under the lock, so it is settled exactly once. */
async function resolveHold(
  gateway: Gateway,
  id: number,
  decision: Omit<Decision, 'at'>,
  isDue?: (tables: Tables) => Promise<boolean>,
): Promise<Receipt | undefined> {
  for (;;) {
    const [snapshot, hold] = [await gateway.snapshot(), await holdOf(gateway.store.read, id)];
    if (!hold) return undefined;
    const parsed = decision.outcome === 'rejected' ? undefined : await parseHeldFile(gateway, snapshot, hold);
    const result = await gateway.store.write(async (tables) => {
      if ((await tables.ledger.head()).structuresRevision !== snapshot.structuresRevision) return 'again';
      if (!(await holdOf(tables, id)) || (isDue && !(await isDue(tables)))) return undefined;
      const held = (await tables.transmissions.find(id))!.receipt;
      const applied = parsed ? await apply(gateway, tables, parsed, hold, held) : { status: 'rejected' as const };
      const at = gateway.clock();
      const receipt = { ...held, ...applied, decision: { ...decision, at: at.toISOString() } };
      await tables.transmissions.update(receipt);
      await tables.holds.remove(id);
      const failure = parsed && receipt.status === 'rejected' ? ' It no longer keeps the rules, and is rejected.' : '';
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
  parsed: ParsedFile,
  hold: Hold,
  held: Receipt,
): Promise<Partial<Receipt>> {
  const { flows, context } = await prepareRelease(tables, parsed, hold, held);
  const commit = await commitIfSound(gateway, tables, hold.id, flows, context);
  const { findings, unlistedFindings } = context.findings.list();
  return {
    status: commit ? 'accepted' : 'rejected',
    committedAt: commit?.time.toISOString() ?? null,
    counts: context.counts,
    findings,
    unlistedFindings,
  };
}
