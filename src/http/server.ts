import { once } from 'node:events';
import { createServer as createPlainServer, type Server } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import { collectDefaultMetrics } from 'prom-client';
import { Gateway, type Settings } from '../gateway/gateway.js';
import { keepReleasing } from '../gateway/jobs/release-timer.js';
import { JobThread } from '../gateway/jobs/job-thread.js';
import { messageOf, GatewayError } from '../model/errors.js';
import { createApp } from './app.js';
import { contextOf } from './context.js';
import { createLog } from './log.js';

export interface ServerOptions {
  readonly host: string;
  readonly port: number;
  readonly isPublic: boolean;
  readonly trustProxy?: string;
  readonly cors?: readonly string[];
  /** Whether only failures are logged. */
  readonly quiet?: boolean;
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
  { host, port, isPublic, trustProxy, cors, tls, quiet }: ServerOptions,
): Promise<RunningServer> {
  const gateway = await Gateway.open(settings, () => new Date());
  const jobs = new JobThread(settings);
  const context = contextOf({ gateway, jobs, isPublic, trustProxy, cors, log: createLog() });
  if (quiet) context.log.level = 'warn';
  collectDefaultMetrics({ register: context.metrics.registry });
  const options = { maxHeaderSize: gateway.limits['url-bytes'] + ROOM_FOR_HEADERS, requestTimeout: UPLOAD_TIME_MS };
  let server: Server;
  try {
    const app = createApp(context);
    server = tls ? createTlsServer({ ...options, ...tls }, app) : createPlainServer(options, app);
    // A reader that takes nothing for this long is gone.
    server.setTimeout(UPLOAD_TIME_MS);
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    await gateway.close();
    const inUse = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw new GatewayError(
      'unavailable',
      inUse ? `Port ${port} is in use. Give another with --port.` : `The server cannot start: ${messageOf(error)}.`,
    );
  }
  const stopReleasing = keepReleasing(gateway, jobs, (error) => context.log.error({ err: error }, 'release failed'));
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  const address = server.address() as AddressInfo;
  return {
    url: `${tls ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${address.port}`,
    async stop() {
      context.log.info('finishing the work under way');
      // A client that keeps its connection busy must not keep the server running.
      server.prependListener('request', (_request, response) => response.setHeader('Connection', 'close'));
      const idle = setInterval(() => {
        server.closeIdleConnections();
        // Node does not count a connection as idle before its first request.
        for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
      }, 100);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(idle);
      await stopReleasing();
      await context.refusedSignIns.flush();
      await jobs.close();
      await gateway.close();
    },
  };
}
