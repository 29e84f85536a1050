import { Option, type Command } from 'commander';
import type { PendingChange } from '../../gateway/transmissions/pending-changes.js';
import { findReceipt, listReceipts } from '../../gateway/transmissions/receipts.js';
import { callerWithRole } from '../../model/access/caller.js';
import { RECEIPT_STATUSES, type ReceiptStatus } from '../../model/transmissions/receipt.js';
import { liftMarksAfterCommand } from '../lift-marks.js';
import { addStoreOptions, createLastOption, parseId, type StoreOptions } from '../options.js';
import { print, printNotice, printTable } from '../output.js';
import { describeHold, failIfRejected, printReceipt } from '../receipts.js';
import { withExistingGateway } from '../store.js';

type TransmissionsFlags = StoreOptions & { json?: boolean };

const COMPILER = callerWithRole('compiler');

/** Adds `transmissions list`, `show`, `approve`, `reject` and `release`. */
export function addTransmissionsCommand(program: Command): void {
  const transmissions = program.command('transmissions').description('list receipts, and decide on held transmissions');
  const addSubcommand = (name: string, description: string): Command =>
    addStoreOptions(transmissions.command(name)).description(description).option('--json', 'print lines of JSON');

  addSubcommand('list', 'list receipts, newest first')
    .addOption(new Option('--status <status>').choices(RECEIPT_STATUSES))
    .option('--flow <id>')
    .addOption(createLastOption())
    .action(async (options: TransmissionsFlags & { status?: ReceiptStatus; flow?: string; last: number }) => {
      const { status, flow, last: limit } = options;
      const { receipts } = await withExistingGateway(options, (gateway) =>
        listReceipts(gateway, COMPILER, { status, flow, limit }),
      );
      if (options.json) return receipts.forEach((receipt) => print(JSON.stringify(receipt)));
      const rows = receipts.map((receipt) => [
        String(receipt.id),
        receipt.status,
        receipt.receivedAt,
        receipt.sender,
        receipt.flows.join() || '-',
        String(receipt.counts.observations),
        receipt.note ?? '',
      ]);
      printTable([['ID', 'STATUS', 'RECEIVED', 'SENDER', 'FLOWS', 'OBSERVATIONS', 'NOTE'], ...rows]);
      for (const receipt of receipts)
        if (receipt.status === 'held') printNotice(`Transmission ${receipt.id} waits for ${describeHold(receipt)}.`);
    });

  addSubcommand('show', 'print a receipt and, for a held transmission, what it would change')
    .argument('<id>', 'the id in its receipt', parseId)
    .action((id: number, options: TransmissionsFlags) =>
      withExistingGateway(options, async (gateway) => {
        const { listPendingChanges } = await import('../../gateway/transmissions/pending-changes.js');
        const receipt = await findReceipt(gateway, COMPILER, id);
        const changes =
          receipt.status === 'held'
            ? (await listPendingChanges(gateway, COMPILER, id, 0, Infinity)).changes
            : undefined;
        if (options.json) return print(JSON.stringify({ ...receipt, changes }));
        printReceipt(receipt.sender, receipt, false);
        if (receipt.note) print(`note: ${receipt.note}`);
        if (changes) printTable([['KEY', 'PERIOD', 'CHANGE', 'OLD', 'NEW'], ...changes.map(formatChangeCells)]);
      }),
    );

  addSubcommand('release', 'release the held transmissions that are due, as a running server does').action(
    async (options: TransmissionsFlags) => {
      const { runJobsInProcess } = await import('../../gateway/jobs/jobs.js');
      const { releaseDue } = await import('../../gateway/jobs/release-timer.js');
      // One file that fails must not keep the others back, so the first failure is thrown only at the end.
      const failures: unknown[] = [];
      const receipts = await withExistingGateway(options, async (gateway) => {
        const released = await releaseDue(gateway, runJobsInProcess(gateway), (error) => void failures.push(error));
        await liftMarksAfterCommand(gateway);
        return released;
      });
      for (const receipt of receipts) {
        printReceipt(receipt.sender, receipt, options.json);
        failIfRejected(receipt);
      }
      if (failures.length > 0) throw failures[0];
      if (receipts.length === 0 && !options.json) print('No held transmission is due.');
    },
  );

  for (const [verb, outcome] of [
    ['approve', 'approved'],
    ['reject', 'rejected'],
  ] as const) {
    addSubcommand(verb, `${verb} a held transmission`)
      .argument('<id>', 'the id in its receipt', parseId)
      .option('--reason <text>', 'goes into the receipt and the audit trail')
      .action(async (id: number, options: TransmissionsFlags & { reason?: string }) => {
        const { reviewHold } = await import('../../gateway/transmissions/review.js');
        await withExistingGateway(options, async (gateway) => {
          const receipt = await reviewHold(gateway, COMPILER, id, outcome, options.reason);
          printReceipt(receipt.sender, receipt, options.json);
          // An approved file is compared with the store again, and can be rejected then. That counts as a failure.
          if (outcome === 'approved') failIfRejected(receipt);
          await liftMarksAfterCommand(gateway);
        });
      });
  }
}

function formatChangeCells(pending: PendingChange): string[] {
  const { flow, key, period, change, oldValue, newValue, oldAttributes, newAttributes } = pending;
  // The cell OLD or NEW shows the value, and only those attributes that the other side does not have in the same way.
  const formatSide = (
    value: number | null,
    attributes: Record<string, string> | null,
    otherAttributes: Record<string, string> | null,
  ): string => {
    if (!attributes) return '-';
    const differing = Object.entries(attributes)
      .filter(([id, text]) => otherAttributes?.[id] !== text)
      .map(([id, text]) => `${id}=${text}`);
    const parts = period ? [value ?? 'missing', ...differing] : differing;
    return parts.join(' ') || '-';
  };
  return [
    `${flow}.${key}`,
    period ?? '-',
    change,
    formatSide(oldValue, oldAttributes, newAttributes),
    formatSide(newValue, newAttributes, oldAttributes),
  ];
}
