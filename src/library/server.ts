// The entry point `sdmx-gateway/server`: running a gateway inside the caller's process.
import { startServer } from '../http/server.js';
import {
  BOOLEAN,
  checkOptions,
  isBytes,
  isObject,
  LIMITS,
  oneOf,
  SIGNAL,
  TEXT,
  withDefaultLimits,
  type OptionRule,
  type OptionRules,
} from './check-arguments.js';
import type { LimitOptions } from './options.js';
import { parseOrigins } from './origins.js';

/** The options of `serve`. */
export interface ServeOptions {
  /** The store: the path of a SQLite file, which is created if it does not exist, or a `postgres://` URL. */
  readonly db: string;
  /** The address to listen on. The default is `127.0.0.1`. */
  readonly host?: string;
  /** The port to listen on. The default is 8080, and 0 takes a free port. */
  readonly port?: number;
  /** If true, callers without a token may read free data. */
  readonly public?: boolean;
  /** The certificate chain and its private key, both as PEM text and not as paths. With these it serves HTTPS. */
  readonly tls?: { readonly cert: string | Uint8Array; readonly key: string | Uint8Array };
  /** The origins whose web pages may read from the gateway, such as `https://example.org`, or `*` for all. */
  readonly cors?: string | readonly string[];
  /** The proxies whose X-Forwarded-For header is believed: addresses, subnets or `loopback`. */
  readonly trustProxy?: string | readonly string[];
  /** The path of a folder of family files that add to the built-in ones, or override them. */
  readonly families?: string;
  readonly limits?: LimitOptions;
  /** Where the log's lines of JSON go: to standard error, or to a stream. Without this option nothing is logged. */
  readonly log?: 'stderr' | { write(line: string): unknown };
  /** With `info`, the default, every request is logged. With `warn`, only failures are. */
  readonly logLevel?: 'info' | 'warn';
  /** Closes the server as `close` does. If the server is still starting, `serve` throws the signal's reason. */
  readonly signal?: AbortSignal;
}

/** A gateway that is listening. */
export interface Server {
  /** The address of the gateway with the port that it has taken, such as `http://127.0.0.1:8080`. */
  readonly url: string;
  /** Takes no more requests, finishes those under way, and closes the store. It may be called more than once. */
  readonly close: () => Promise<void>;
}

const NON_EMPTY_TEXT: OptionRule = {
  expected: 'a string that is not empty',
  accepts: (value) => typeof value === 'string' && value !== '',
};

const TEXT_LIST: OptionRule = {
  expected: 'a string, or an array of strings',
  accepts: (value) => [value].flat().every(TEXT.accepts),
};

const SERVE_OPTIONS: OptionRules<ServeOptions> = {
  db: { ...NON_EMPTY_TEXT, expected: 'the path of a SQLite file, or a postgres:// URL', isRequired: true },
  host: NON_EMPTY_TEXT,
  port: {
    expected: 'a number from 0 to 65535',
    accepts: (value) => Number.isInteger(value) && Number(value) >= 0 && Number(value) <= 65535,
  },
  public: BOOLEAN,
  tls: {
    expected: '{ cert, key }, each as PEM in a string or a Uint8Array',
    accepts: (value) => isObject(value) && [value.cert, value.key].every((pem) => TEXT.accepts(pem) || isBytes(pem)),
  },
  cors: TEXT_LIST,
  trustProxy: TEXT_LIST,
  families: TEXT,
  limits: LIMITS,
  log: {
    expected: '"stderr", or an object with a method write',
    accepts: (value) => value === 'stderr' || (isObject(value) && typeof value.write === 'function'),
  },
  logLevel: oneOf(['info', 'warn']),
  signal: SIGNAL,
};

const NO_LOG = { write: () => undefined };

/**
 * Opens a store and serves it over HTTP, as `sdmx-gateway serve` does. It returns when the server is listening, and the
 * server keeps the process alive until it is closed.
 */
export async function serve(options: ServeOptions): Promise<Server> {
  checkOptions('serve', options, SERVE_OPTIONS);
  const { db, families, limits, host = '127.0.0.1', port = 8080, tls, cors, trustProxy, log, signal } = options;
  const serverOptions = {
    host,
    port,
    isPublic: options.public === true,
    tls: tls && { cert: Buffer.from(tls.cert), key: Buffer.from(tls.key) },
    cors: cors === undefined ? undefined : parseOrigins(cors),
    trustProxy: typeof trustProxy === 'string' ? trustProxy : trustProxy?.join(','),
    // Without a destination, the server writes to standard error in a way that cannot block it.
    log: log === 'stderr' ? undefined : (log ?? NO_LOG),
    quiet: log === undefined || options.logLevel === 'warn',
  };
  signal?.throwIfAborted();
  const server = await startServer({ db, families, limits: withDefaultLimits(limits) }, serverOptions);

  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => {
    signal?.removeEventListener('abort', closeOnAbort);
    closing ??= server.stop();
    return closing;
  };
  // An abort has no caller to throw to. Whoever calls `close` afterwards still gets the error.
  const closeOnAbort = (): void => void close().catch(() => undefined);
  if (signal?.aborted) {
    await close();
    signal.throwIfAborted();
  }
  signal?.addEventListener('abort', closeOnAbort);
  return { url: server.url, close };
}
