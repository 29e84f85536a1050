import { Option, type Command } from 'commander';
import { callerWithRole } from '../../model/access/caller.js';
import {
  FINDING_STATUSES,
  type FindingStatus,
  type QualityFinding,
} from '../../model/transmissions/quality-finding.js';
import { addStoreOptions, collectValues, createLastOption, parseId, type StoreOptions } from '../options.js';
import { formatQuantity, print, printNotice } from '../output.js';
import { withExistingGateway } from '../store.js';

type FindingsFlags = StoreOptions & { json?: boolean };

const COMPILER = callerWithRole('compiler');

/** Adds `findings list` and `findings accept`, with which a compiler works through the quality findings. */
export function addFindingsCommand(program: Command): void {
  const findings = program
    .command('findings')
    .description('list the findings of the quality checks, and accept their explanations');
  const addSubcommand = (name: string, description: string): Command =>
    addStoreOptions(findings.command(name)).description(description).option('--json', 'print lines of JSON');

  addSubcommand('list', 'list findings, newest first')
    .addOption(new Option('--status <status>').choices(FINDING_STATUSES).default('open'))
    .option('--flow <id>')
    .option('--area <code>', '(repeatable)', collectValues)
    .addOption(createLastOption())
    .action(
      async (options: FindingsFlags & { status: FindingStatus; flow?: string; area?: string[]; last: number }) => {
        const { listFindings } = await import('../../gateway/quality/findings.js');
        const { status, flow, area: areas, last: limit } = options;
        const page = await withExistingGateway(options, (gateway) =>
          listFindings(gateway, COMPILER, { status, flow, areas, limit }),
        );
        for (const finding of page.findings) printFinding(finding, options);
        printNotice(`${page.findings.length} of ${formatQuantity(page.total, `${status} finding`)}`);
      },
    );

  addSubcommand('accept', 'accept the explanation of a finding, and so close it')
    .argument('<id>', 'its id in the list', parseId)
    .option('--reason <text>', 'needed where the reporter has given no explanation')
    .action(async (id: number, options: FindingsFlags & { reason?: string }) => {
      const { acceptFinding } = await import('../../gateway/quality/findings.js');
      printFinding(
        await withExistingGateway(options, (gateway) => acceptFinding(gateway, COMPILER, id, options.reason)),
        options,
      );
    });
}

function printFinding(finding: QualityFinding, { json }: FindingsFlags): void {
  if (json) return print(JSON.stringify(finding));
  const { id, status, rule, message, flow, key, period, explanation, acceptance } = finding;
  print(`${id} ${status} ${rule}: ${message} [${flow}.${key} ${period}]`);
  for (const [verb, statement] of Object.entries({ explained: explanation, accepted: acceptance }))
    if (statement)
      print(`  ${verb} by ${statement.by} at ${statement.at}${statement.text ? `: ${statement.text}` : ''}`);
}
