import { Option, type Command } from 'commander';
import type { PendingChange } from '../../gateway/transmissions/pending-changes.js';
import { findReceipt, listReceipts } from '../../gateway/transmissions/receipts.js';
import { callerWithRole } from '../../model/access/caller.js';
import { RECEIPT_STATUSES, type ReceiptStatus } from '../../model/transmissions/receipt.js';
import { lastOption, onExisting, parseId, withStore, type StoreOptions } from '../options.js';
import { failIfRejected, print, printReceipt, printTable } from '../output.js';

type Options = StoreOptions & { json?: boolean };

const COMPILER = callerWithRole('compiler');

export function addTransmissions(program: Command): void {
  const transmissions = program.command('transmissions').description('list receipts, and decide on held transmissions');
  const command = (name: string, description: string): Command =>
    withStore(transmissions.command(name)).description(description).option('--json', 'print lines of JSON');

  command('list', 'list receipts, newest first')
    .addOption(new Option('--status <status>').choices(RECEIPT_STATUSES))
    .option('--flow <id>')
    .addOption(lastOption())
    .action(async (options: Options & { status?: ReceiptStatus; flow?: string; last: number }) => {
      const { status, flow, last: limit } = options;
      const { receipts } = await onExisting(options, (gateway) =>
        listReceipts(gateway, COMPILER, { status, flow, limit }),
      );
      if (options.json) return receipts.forEach((receipt) => print(JSON.stringify(receipt)));
      const rows = receipts.map((one) => [
        String(one.id),
        one.status,
        one.receivedAt,
        one.sender,
        one.flows.join() || '-',
        String(one.counts.observations),
        one.note ?? '',
      ]);
      printTable([['ID', 'STATUS', 'RECEIVED', 'SENDER', 'FLOWS', 'OBSERVATIONS', 'NOTE'], ...rows]);
    });

  command('show', 'print a receipt and, for a held transmission, what it would change')
    .argument('<id>', 'the id in its receipt', parseId)
    .action((id: number, options: Options) =>
      onExisting(options, async (gateway) => {
        const { pendingChanges } = await import('../../gateway/transmissions/pending-changes.js');
        const receipt = await findReceipt(gateway, COMPILER, id);
        const changes =
          receipt.status === 'held' ? (await pendingChanges(gateway, COMPILER, id, 0, Infinity)).changes : undefined;
        if (options.json) return print(JSON.stringify({ ...receipt, changes }));
        printReceipt(receipt.sender, receipt, false);
        if (receipt.note) print(`note: ${receipt.note}`);
        if (changes) printTable([['KEY', 'PERIOD', 'CHANGE', 'OLD', 'NEW'], ...changes.map(rowOf)]);
      }),
    );

  for (const [verb, outcome] of [
    ['approve', 'approved'],
    ['reject', 'rejected'],
  ] as const) {
    command(verb, `${verb} a held transmission`)
      .argument('<id>', 'the id in its receipt', parseId)
      .option('--reason <text>', 'goes into the receipt and the audit trail')
      .action(async (id: number, options: Options & { reason?: string }) => {
        const { reviewHold: decide } = await import('../../gateway/transmissions/review.js');
        const receipt = await onExisting(options, (gateway) => decide(gateway, COMPILER, id, outcome, options.reason));
        printReceipt(receipt.sender, receipt, options.json);
        if (outcome === 'approved') failIfRejected(receipt);
      });
  }
}

function rowOf({
  flow,
  key,
  period,
  change,
  oldValue,
  newValue,
  oldAttributes,
  newAttributes,
}: PendingChange): string[] {
  const side = (
    value: number | null,
    own: Record<string, string> | null,
    other: Record<string, string> | null,
  ): string => {
    const differing = Object.entries(own ?? {})
      .filter(([id, text]) => other?.[id] !== text)
      .map(([id, text]) => `${id}=${text}`);
    return own ? [...(period ? [value ?? 'missing'] : []), ...differing].join(' ') || '-' : '-';
  };
  return [
    `${flow}.${key}`,
    period ?? '-',
    change,
    side(oldValue, oldAttributes, newAttributes),
    side(newValue, newAttributes, oldAttributes),
  ];
}
