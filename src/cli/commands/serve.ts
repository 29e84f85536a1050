import { readFile } from 'node:fs/promises';
import { InvalidArgumentError, type Command } from 'commander';
import type { Settings } from '../../gateway/gateway.js';
import type { ServerOptions } from '../../http/server.js';
import { portOption, settingsOf, withStore, type StoreOptions } from '../options.js';
import { print } from '../output.js';

interface Options extends StoreOptions {
  host: string;
  port: number;
  public?: boolean;
  trustProxy?: string;
  cors?: string[];
  tlsCert?: string;
  tlsKey?: string;
}

export function addServe(program: Command): void {
  withStore(program.command('serve'))
    .description('serve SDMX REST and take transmissions')
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .addOption(portOption())
    .option('--public', 'let callers without a token read free data')
    .option(
      '--trust-proxy <addresses>',
      "believe these proxies' X-Forwarded-For: addresses, subnets or loopback, joined by commas",
    )
    .option(
      '--cors <origins>',
      'let pages from these origins read: * or https://example.org, joined by commas',
      parseOrigins,
    )
    .option('--tls-cert <file>', 'serve HTTPS with this certificate chain (PEM)')
    .option('--tls-key <file>', 'its private key (PEM)')
    .action(async (options: Options, command: Command) => {
      const { host, port, trustProxy, cors, tlsCert, tlsKey } = options;
      if ((tlsCert ?? tlsKey) !== undefined && !(tlsCert && tlsKey))
        command.error('error: --tls-cert and --tls-key go together, each with a file.');
      const tls = tlsCert && tlsKey ? { cert: await readFile(tlsCert), key: await readFile(tlsKey) } : undefined;
      await serve(settingsOf(options), { host, port, trustProxy, cors, tls, isPublic: options.public === true });
    });
}

/** Serves until SIGINT or SIGTERM, and then finishes the work under way. A second signal ends it at once. */
export async function serve(
  settings: Settings,
  options: ServerOptions,
  onReady?: (url: string) => void,
): Promise<void> {
  const { startServer } = await import('../../http/server.js');
  const server = await startServer(settings, options);
  await new Promise<void>((resolve) => {
    const stop = (): void => {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve();
    };
    process.on('SIGINT', stop).on('SIGTERM', stop);
    print(`listening on ${server.url}`);
    onReady?.(server.url);
  });
  await server.stop();
}

function parseOrigins(text: string): string[] {
  return text.split(',').map((part) => {
    const origin = part.trim().replace(/\/$/, '');
    if (origin === '*' || (URL.canParse(origin) && new URL(origin).origin === origin)) return origin;
    throw new InvalidArgumentError(
      'An origin is *, or a scheme and a host such as https://example.org, without a path.',
    );
  });
}
