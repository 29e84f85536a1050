#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { translateStoreError } from '../gateway/store-errors.js';
import { RELEASE } from '../gateway/files/package.js';
import { messageOf } from '../model/errors.js';
import { printable } from '../model/text.js';
import { addAccounts } from './commands/accounts.js';
import { addBackup } from './commands/backup.js';
import { addCompile } from './commands/compile.js';
import { addConvert } from './commands/convert.js';
import { addDemo } from './commands/demo.js';
import { addAudit, addCalendar, addExpected, addStatus } from './commands/reporting.js';
import { addExport } from './commands/export.js';
import { addFindings } from './commands/findings.js';
import { addImport } from './commands/import.js';
import { addSend } from './commands/send.js';
import { addServe } from './commands/serve.js';
import { addStructures } from './commands/structures.js';
import { addTemplate } from './commands/template.js';
import { addTransmissions } from './commands/transmissions.js';
import { addValidate } from './commands/validate.js';
import { addVerify } from './commands/verify.js';
import { EXAMPLES } from './demo/examples.js';

const program = new Command('sdmx-gateway')
  .description('Receives, validates and serves SDMX time series.')
  .version(RELEASE)
  .exitOverride()
  .showHelpAfterError('Add --help to see the options and an example.');

for (const add of [
  addServe,
  addDemo,
  addImport,
  addExport,
  addValidate,
  addConvert,
  addSend,
  addTemplate,
  addAccounts,
  addStructures,
  addCalendar,
  addExpected,
  addStatus,
  addTransmissions,
  addFindings,
  addCompile,
  addAudit,
  addVerify,
  addBackup,
])
  add(program);
addExamples(program, '');

// A reader such as `head` has seen enough.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  process.stderr.write(`error: The output cannot be written: ${error.message}\n`);
  process.exit(1);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    process.stderr.write(`error: ${printable(messageOf(translateStoreError(error)))}\n`);
    process.exitCode = 1;
  }
}

function addExamples(command: Command, name: string): void {
  const lines = Object.entries(EXAMPLES).filter(([of]) => of === name || (name !== '' && of.startsWith(`${name} `)));
  command.addHelpText(
    'after',
    `\nExample:\n${lines.flatMap(([, examples]) => examples.map((line) => `  ${line}`)).join('\n')}`,
  );
  for (const child of command.commands) addExamples(child, `${name} ${child.name()}`.trim());
}
