import { Option, type Command } from 'commander';
import {
  FINDING_STATUSES,
  type FindingStatus,
  type QualityFinding,
} from '../../model/transmissions/quality-finding.js';
import { callerWithRole } from '../../model/access/caller.js';
import { lastOption, onExisting, parseId, repeated, withStore, type StoreOptions } from '../options.js';
import { counted, print, remark } from '../output.js';

type Options = StoreOptions & { json?: boolean };

const COMPILER = callerWithRole('compiler');

export function addFindings(program: Command): void {
  const findings = program
    .command('findings')
    .description('list the findings of the quality checks, and accept their explanations');
  const command = (name: string, description: string): Command =>
    withStore(findings.command(name)).description(description).option('--json', 'print lines of JSON');

  command('list', 'list findings, newest first')
    .addOption(new Option('--status <status>').choices(FINDING_STATUSES).default('open'))
    .option('--flow <id>')
    .option('--area <code>', '(repeatable)', repeated)
    .addOption(lastOption())
    .action(async (options: Options & { status: FindingStatus; flow?: string; area?: string[]; last: number }) => {
      const { listFindings } = await import('../../gateway/quality/findings.js');
      const { status, flow, area: areas, last: limit } = options;
      const page = await onExisting(options, (gateway) =>
        listFindings(gateway, COMPILER, { status, flow, areas, limit }),
      );
      for (const finding of page.findings) printFinding(finding, options);
      remark(`${page.findings.length} of ${counted(page.total, `${status} finding`)}`);
    });

  command('accept', 'accept the explanation of a finding, and so close it')
    .argument('<id>', 'its id in the list', parseId)
    .option('--reason <text>', 'needed where the reporter has given no explanation')
    .action(async (id: number, options: Options & { reason?: string }) => {
      const { acceptFinding } = await import('../../gateway/quality/findings.js');
      printFinding(
        await onExisting(options, (gateway) => acceptFinding(gateway, COMPILER, id, options.reason)),
        options,
      );
    });
}

function printFinding(finding: QualityFinding, { json }: Options): void {
  if (json) return print(JSON.stringify(finding));
  const { id, status, rule, message, flow, key, period, explanation, acceptance } = finding;
  print(`${id} ${status} ${rule}: ${message} [${flow}.${key} ${period}]`);
  for (const [verb, said] of Object.entries({ explained: explanation, accepted: acceptance }))
    if (said) print(`  ${verb} by ${said.by} at ${said.at}${said.text ? `: ${said.text}` : ''}`);
}
