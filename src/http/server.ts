import { once } from 'node:events';
import { createServer as createPlainServer, type Server } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { pino } from 'pino';
import { Gateway, type Settings } from '../gateway/gateway.js';
import { keepReleasing } from '../gateway/release-timer.js';
import { WriterThread } from '../gateway/writer-thread.js';
import { messageOf, Refusal } from '../model/errors.js';
import { createApp } from './app.js';
import { contextOf } from './context.js';

export interface ServerOptions {
  readonly host: string;
  readonly port: number;
  readonly isPublic: boolean;
  readonly tls?: { readonly cert: Buffer; readonly key: Buffer };
}

export interface RunningServer {
  readonly url: string;
  /** Takes no more requests, finishes those under way, and closes the store. */
  stop(): Promise<void>;
}

const ROOM_FOR_HEADERS = 16 * 1024;
/** Node's five minutes are too few for a gigabyte on a slow line. */
const UPLOAD_TIME_MS = 60 * 60_000;

export async function startServer(
  settings: Settings,
  { host, port, isPublic, tls }: ServerOptions,
): Promise<RunningServer> {
  const gateway = await Gateway.open(settings, () => new Date());
  const writer = new WriterThread(settings);
  const context = contextOf({ gateway, writer, isPublic, log: pino(process.stderr) });
  const app = createApp(context);
  const options = { maxHeaderSize: gateway.limits['url-bytes'] + ROOM_FOR_HEADERS, requestTimeout: UPLOAD_TIME_MS };
  let server: Server;
  try {
    server = tls ? createTlsServer({ ...options, ...tls }, app) : createPlainServer(options, app);
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    await gateway.close();
    const inUse = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw new Refusal(
      'unavailable',
      inUse ? `Port ${port} is in use. Give another with --port.` : `The server cannot start: ${messageOf(error)}.`,
    );
  }
  const stopReleasing = keepReleasing(gateway, writer, (error) => context.log.error({ err: error }, 'release failed'));
  const address = server.address() as AddressInfo;
  return {
    url: `${tls ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${address.port}`,
    async stop() {
      const idle = setInterval(() => server.closeIdleConnections(), 100);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(idle);
      await stopReleasing();
      await context.refusedSignIns.flush();
      await writer.close();
      await gateway.close();
    },
  };
}
