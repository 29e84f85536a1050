import { InvalidArgumentError, type Command } from 'commander';
import { DEFAULT_LIMITS } from '../../model/limits.js';
import { transmit, type SendOptions } from '../client.js';
import { withInput } from '../input.js';
import { failIfRejected, printReceipt } from '../output.js';
import { withEnvelope } from './import.js';

export function addSend(program: Command): void {
  withEnvelope(program.command('send'))
    .description('transmit a file to a gateway, with the token in SDMX_GATEWAY_TOKEN')
    .argument('<file>', 'data in any format; - is standard input')
    .requiredOption('--url <url>', "the gateway's address", parseUrl)
    .action(async (name: string, options: SendOptions & { json?: boolean }, command: Command) => {
      const token = process.env.SDMX_GATEWAY_TOKEN?.trim();
      if (!token) command.error('error: Put your token into the environment variable SDMX_GATEWAY_TOKEN.');
      // How large a file may be is for the gateway to say.
      const limits = { ...DEFAULT_LIMITS, 'transmission-bytes': Infinity };
      const receipt = await withInput(name, limits, (file, size) => transmit(file, size, token, options));
      printReceipt(name, receipt, options.json);
      failIfRejected(receipt);
    });
}

function parseUrl(text: string): URL {
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return new URL(text);
  throw new InvalidArgumentError('Write it like https://gateway.example.org.');
}
