import { once } from 'node:events';
import { createServer as createPlainServer, type Server } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import { createSecureContext } from 'node:tls';
import express from 'express';
import type { DestinationStream } from 'pino';
import { recordForServer } from '../gateway/families/record.js';
import type { Settings } from '../gateway/gateway.js';
import { JobThread } from '../gateway/jobs/job-thread.js';
import { keepReleasing } from '../gateway/jobs/release-timer.js';
import { openGateway, withFamilyFiles } from '../gateway/open.js';
import { GatewayError, messageOf } from '../model/errors.js';
import { createApp } from './app.js';
import { createContext } from './context.js';
import { createLog } from './log.js';

/** Where and how a server listens. */
export interface ServerOptions {
  readonly host: string;
  /** The port to listen on. With 0, the system chooses a free port. */
  readonly port: number;
  /** Whether callers without a token may read free data. */
  readonly isPublic: boolean;
  /** The proxies whose X-Forwarded-For header is trusted, in the syntax of Express's setting `trust proxy`. */
  readonly trustProxy?: string;
  /** The origins whose web pages may read from the gateway, or `*` for all. */
  readonly cors?: readonly string[];
  /** Where the log is written. The default is standard error. */
  readonly log?: DestinationStream;
  /** Whether only failures are logged. */
  readonly quiet?: boolean;
  readonly tls?: { readonly cert: Buffer; readonly key: Buffer };
}

/** A server that is listening. */
export interface RunningServer {
  readonly url: string;
  /** Takes no more requests, finishes those under way, and closes the store. */
  stop(): Promise<void>;
}

/** Node has one limit for the URL and the headers together. This much is added to the URL's limit for the headers. */
const ROOM_FOR_HEADERS = 16 * 1024;
/** How long a request may take to arrive. Node's default of five minutes is too short for a gigabyte on a slow line. */
const UPLOAD_TIME_MS = 60 * 60_000;

/** Throws if Express or Node cannot use an option. It runs before the store is opened, so a wrong call creates none. */
function checkNetworkOptions({ trustProxy, tls }: Pick<ServerOptions, 'trustProxy' | 'tls'>): void {
  try {
    if (trustProxy !== undefined) express().set('trust proxy', trustProxy);
  } catch (error) {
    const advice = 'Give addresses, subnets such as 10.0.0.0/8, or "loopback".';
    throw new GatewayError('invalid', `The proxies to trust cannot be read: ${messageOf(error)}. ${advice}`);
  }
  try {
    if (tls) createSecureContext(tls);
  } catch (error) {
    const advice = 'Give a certificate chain and its private key, both in PEM.';
    throw new GatewayError('invalid', `The TLS certificate or key cannot be used: ${messageOf(error)}. ${advice}`);
  }
}

/** Opens the store and serves it. While the server runs, it also releases held transmissions when they are due. */
export async function startServer(
  givenSettings: Settings,
  { host, port, isPublic, trustProxy, cors, tls, log, quiet }: ServerOptions,
): Promise<RunningServer> {
  checkNetworkOptions({ trustProxy, tls });
  const settings = await withFamilyFiles(givenSettings);
  let hasStarted = false;
  const gateway = await openGateway(
    settings,
    () => new Date(),
    (warning) => {
      // While the server starts, the record may differ only because the server has not yet replaced it.
      if (hasStarted) context.log.warn(warning);
    },
  );
  const jobs = new JobThread(settings);
  const context = createContext({ gateway, jobs, isPublic, trustProxy, cors, log: createLog(log) });
  if (quiet) context.log.level = 'warn';
  context.metrics.addProcessMetrics();
  const options = { maxHeaderSize: gateway.limits['url-bytes'] + ROOM_FOR_HEADERS, requestTimeout: UPLOAD_TIME_MS };
  const sockets = new Set<Socket>();
  let server: Server | undefined;
  try {
    // Recorded family files that cannot be used must stop the start, and not each request.
    await gateway.snapshot();
    const app = createApp(context);
    server = tls ? createTlsServer({ ...options, ...tls }, app) : createPlainServer(options, app);
    // A client that sends and reads nothing for this long is taken to be gone, and its connection is closed.
    server.setTimeout(UPLOAD_TIME_MS);
    server.on('connection', (socket: Socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
    await once(server.listen(port, host), 'listening');
    // The files are recorded last, so that a server which cannot start does not change the rules of the others.
    const warning = settings.familyFiles && (await recordForServer(gateway, settings.familyFiles));
    if (warning) context.log.warn(warning);
    hasStarted = true;
  } catch (error) {
    server?.close().closeAllConnections();
    await jobs.close();
    await gateway.close();
    if (error instanceof GatewayError) throw error;
    const isPortInUse = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw new GatewayError(
      'unavailable',
      isPortInUse
        ? `Port ${port} is in use. Give another with the "port" option.`
        : `The server cannot start: ${messageOf(error)}.`,
    );
  }
  const stopReleasing = keepReleasing(gateway, jobs, (error) => context.log.error({ err: error }, 'release failed'));
  const address = server.address() as AddressInfo;
  const hostInUrl = host.includes(':') ? `[${host}]` : host;
  return {
    url: `${tls ? 'https' : 'http'}://${hostInUrl}:${address.port}`,
    async stop() {
      context.log.info('finishing the work under way');
      // A client that keeps its connection busy must not keep the server running.
      server.prependListener('request', (_request, response) => response.setHeader('Connection', 'close'));
      const idleCloser = setInterval(() => {
        server.closeIdleConnections();
        // Node does not count a connection as idle before its first request.
        for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
      }, 100);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(idleCloser);
      await stopReleasing();
      await context.refusedSignIns.flush();
      // The checks of downloaded files need the job thread.
      await context.confidentialReads.flush();
      await jobs.close();
      await gateway.close();
    },
  };
}
