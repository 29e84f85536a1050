import { readFile } from 'node:fs/promises';
import { type Command } from 'commander';
import { parseOrigins } from '../../library/origins.js';
import type { ServeOptions } from '../../library/server.js';
import { addStoreOptions, createPortOption, storeLocationOf, toArgumentParser, type StoreOptions } from '../options.js';
import { print } from '../output.js';

interface ServeFlags extends StoreOptions {
  host: string;
  port: number;
  public?: boolean;
  trustProxy?: string;
  cors?: string[];
  tlsCert?: string;
  tlsKey?: string;
}

/** Adds `serve`, which runs the HTTP server on a store. */
export function addServeCommand(program: Command): void {
  addStoreOptions(program.command('serve'))
    .description('serve SDMX REST and take transmissions')
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .addOption(createPortOption())
    .option('--public', 'let callers without a token read free data')
    .option(
      '--trust-proxy <addresses>',
      "believe these proxies' X-Forwarded-For: addresses, subnets or loopback, joined by commas",
    )
    .option(
      '--cors <origins>',
      'let pages from these origins read: * or https://example.org, joined by commas',
      toArgumentParser(parseOrigins),
    )
    .option('--tls-cert <file>', 'serve HTTPS with this certificate chain (PEM)')
    .option('--tls-key <file>', 'its private key (PEM)')
    .action(async (options: ServeFlags, command: Command) => {
      const { families, limit: limits, host, port, trustProxy, cors, tlsCert, tlsKey } = options;
      if ((tlsCert ?? tlsKey) !== undefined && !(tlsCert && tlsKey))
        command.error('error: --tls-cert and --tls-key go together, each with a file.');
      const tls = tlsCert && tlsKey ? { cert: await readFile(tlsCert), key: await readFile(tlsKey) } : undefined;
      const db = storeLocationOf(options);
      await serveUntilSignal({ db, families, limits, host, port, trustProxy, cors, tls, public: options.public });
    });
}

/**
 * Serves with the log on standard error until SIGINT or SIGTERM comes, and then finishes the work under way.
 * A second signal finds no handler, and so ends the process at once.
 */
export async function serveUntilSignal(options: ServeOptions, onReady?: (url: string) => void): Promise<void> {
  const { serve } = await import('../../library/server.js');
  const server = await serve({ ...options, log: 'stderr' });
  await new Promise<void>((resolve) => {
    const stop = (): void => {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve();
    };
    process.on('SIGINT', stop).on('SIGTERM', stop);
    print(`listening on ${server.url}`);
    onReady?.(server.url);
  });
  await server.close();
}
