import { InvalidArgumentError, type Command } from 'commander';
import { isHttpUrl } from '../../library/check-arguments.js';
import { displayNameOf, inputOf } from '../input.js';
import { addTransmissionOptions, type TransmissionFlags } from '../options.js';
import { printNotice } from '../output.js';
import { withProgress } from '../progress.js';
import { failIfRejected, printReceipt } from '../receipts.js';

/** Adds `send`, with which a reporter transmits a file to a gateway over HTTP. */
export function addSendCommand(program: Command): void {
  addTransmissionOptions(program.command('send'))
    .description('transmit a file to a gateway, with the token in SDMX_GATEWAY_TOKEN')
    .argument('<file>', 'data in any format; - is standard input')
    .requiredOption('--url <url>', "the gateway's address", parseUrl)
    .action(async (file: string, flags: TransmissionFlags & { url: URL }, command: Command) => {
      const token = process.env.SDMX_GATEWAY_TOKEN?.trim();
      if (!token) command.error('error: Put your token into the environment variable SDMX_GATEWAY_TOKEN.');
      const { send } = await import('../../library/client.js');
      const { url, flow, decimal, note, dryRun, ignoreTest, embargo, ignoreColumn: ignoreColumns } = flags;
      const receipt = await withProgress(displayNameOf(file), (onProgress) =>
        send(inputOf(file), {
          url,
          token,
          flow,
          decimal,
          note,
          dryRun,
          ignoreTest,
          embargo,
          ignoreColumns,
          onProgress,
          onWarning: printNotice,
        }),
      );
      printReceipt(file, receipt, flags.json);
      failIfRejected(receipt);
    });
}

function parseUrl(text: string): URL {
  if (isHttpUrl(text)) return new URL(text);
  throw new InvalidArgumentError('Write it like https://gateway.example.org.');
}
