#!/usr/bin/env node
/*
 * The program `sdmx-gateway`. It defines the commands, runs the one that was asked for, and sets the exit status:
 * 0 if the work is done, 1 if it has failed or a file is rejected, and 2 for wrong usage.
 *
 * Every start loads all the files in commands/. So a command imports what is slow to load, such as the store or the
 * HTTP server, only when it runs.
 */
import { addConfidentialityCommand } from './commands/confidentiality.js';
import { Command, CommanderError } from 'commander';
import { RELEASE } from '../gateway/files/package.js';
import { translateStoreError } from '../gateway/store-errors.js';
import { messageOf } from '../model/errors.js';
import { toPrintable } from '../model/text.js';
import { addAccountsCommand } from './commands/accounts.js';
import { addAuditCommand } from './commands/audit.js';
import { addBackupCommands } from './commands/backup.js';
import { addCompileCommands } from './commands/compile.js';
import { addConvertCommand } from './commands/convert.js';
import { addDemoCommand } from './commands/demo.js';
import { addExportCommand } from './commands/export.js';
import { addFamiliesCommand } from './commands/families.js';
import { addFindingsCommand } from './commands/findings.js';
import { addImportCommand } from './commands/import.js';
import { addPublicationsCommand } from './commands/publications.js';
import { addCalendarCommand, addExpectedCommand, addStatusCommand } from './commands/reporting.js';
import { addSendCommand } from './commands/send.js';
import { addServeCommand } from './commands/serve.js';
import { addStructuresCommand } from './commands/structures.js';
import { addTemplateCommand } from './commands/template.js';
import { addTransmissionsCommand } from './commands/transmissions.js';
import { addValidateCommand } from './commands/validate.js';
import { addVerifyCommand } from './commands/verify.js';
import { HELP_EXAMPLES } from './demo/help-examples.js';

const program = new Command('sdmx-gateway')
  .description('Receives, validates and serves SDMX time series.')
  .version(RELEASE)
  .exitOverride()
  .showHelpAfterError('Add --help to see the options and an example.');

// The help lists the commands in this order.
for (const addCommand of [
  addServeCommand,
  addDemoCommand,
  addImportCommand,
  addExportCommand,
  addValidateCommand,
  addConvertCommand,
  addSendCommand,
  addTemplateCommand,
  addAccountsCommand,
  addStructuresCommand,
  addFamiliesCommand,
  addCalendarCommand,
  addExpectedCommand,
  addStatusCommand,
  addTransmissionsCommand,
  addFindingsCommand,
  addCompileCommands,
  addConfidentialityCommand,
  addPublicationsCommand,
  addAuditCommand,
  addVerifyCommand,
  addBackupCommands,
])
  addCommand(program);
addExamples(program, '');

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // EPIPE is not a failure: a program such as `head` has closed the pipe, because it has read all that it wants.
  if (error.code === 'EPIPE') return;
  process.stderr.write(`error: The output cannot be written: ${error.message}\n`);
  process.exit(1);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    process.stderr.write(`error: ${toPrintable(messageOf(translateStoreError(error)))}\n`);
    process.exitCode = 1;
  }
}

/**
 * Adds examples to the help of a command and of its subcommands. The `path` is the words after `sdmx-gateway`, such as
 * "accounts add". A command such as "accounts" shows the examples of its subcommands, but the program only its own.
 */
function addExamples(command: Command, path: string): void {
  const lines = Object.entries(HELP_EXAMPLES)
    .filter(([examplePath]) => examplePath === path || (path !== '' && examplePath.startsWith(`${path} `)))
    .flatMap(([, examples]) => examples.map((line) => `  ${line}`));
  command.addHelpText('after', `\nExample:\n${lines.join('\n')}`);
  for (const subcommand of command.commands) addExamples(subcommand, `${path} ${subcommand.name()}`.trim());
}
