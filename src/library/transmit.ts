/*
 * Posts a file to a gateway's /api/transmissions, and tries again after a temporary failure.
 *
 * All attempts carry the same Idempotency-Key. For example, the gateway stores a file, and a proxy then drops the
 * answer. The second attempt gets the receipt of the first, and the file is not applied twice.
 */
import { randomUUID } from 'node:crypto';
import { request as plainRequest, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import { request as tlsRequest } from 'node:https';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FileSource } from '../gateway/files/file-source.js';
import { GatewayError, messageOf, type GatewayErrorKind } from '../model/errors.js';
import type { Receipt } from '../model/transmissions/receipt.js';

/** A file, and where and how to send it. */
export interface Upload {
  readonly file: FileSource;
  readonly size: number;
  readonly url: string | URL;
  readonly token: string;
  /** The parameters of the URL's query. A parameter that is undefined or false is left out, and a list is repeated. */
  readonly parameters: Readonly<Record<string, string | readonly string[] | boolean | undefined>>;
  readonly signal?: AbortSignal;
  readonly onRetry?: (message: string) => void;
}

/** The pause before each further attempt. A Retry-After header can lengthen a pause up to `MAX_PAUSE_MS`. */
const PAUSES_MS = [500, 1000, 2000, 4000];
const MAX_PAUSE_MS = 60_000;
/** An attempt fails when its connection has been idle for this long. */
const IDLE_TIMEOUT_MS = 15 * 60_000;
const TEMPORARY_STATUSES = [408, 429, 500, 502, 503, 504];
const TEMPORARY_ERROR_CODES = /^E(CONN|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|AI_AGAIN)/;

/** The kind of error for an answer that is not a receipt. Any other status counts as `unavailable`. */
const KINDS_BY_STATUS: Readonly<Record<number, GatewayErrorKind>> = {
  400: 'invalid',
  401: 'unauthenticated',
  403: 'forbidden',
  404: 'not-found',
  413: 'too-large',
  429: 'too-many',
};

/** An HTTP answer. The gateway's body is a receipt or a problem report, but a proxy may send anything. */
interface Answer {
  readonly status: number;
  readonly body: Partial<Receipt> & { detail?: string };
  readonly retryAfterMs: number;
}

/** Why an attempt has brought no receipt. */
interface Failure {
  readonly kind: GatewayErrorKind;
  readonly message: string;
  readonly isTemporary: boolean;
  readonly retryAfterMs: number;
}

/** Sends a file until a receipt comes, a failure is permanent, or the attempts are used up. */
export async function transmit(upload: Upload): Promise<Receipt> {
  const { signal } = upload;
  const url = endpointOf(upload);
  const headers = {
    Authorization: `Bearer ${upload.token}`,
    'Idempotency-Key': randomUUID(),
    'Content-Type': 'application/octet-stream',
    'Content-Length': upload.size,
  };

  for (let attempt = 0; ; attempt++) {
    const outcome = await post(url, headers, upload).catch((error: NodeJS.ErrnoException) => error);
    signal?.throwIfAborted();
    // A GatewayError comes from reading the file, and not from the network.
    if (outcome instanceof GatewayError) throw outcome;
    if ('body' in outcome && outcome.body.sha256 !== undefined) return outcome.body as Receipt;

    const { kind, message, isTemporary, retryAfterMs } = describeFailure(url, outcome);
    if (!isTemporary) throw new GatewayError(kind, message);
    const pauseMs = PAUSES_MS[attempt];
    if (pauseMs === undefined)
      throw new GatewayError(kind, `${message} Look at /api/transmissions before you send the file again.`);
    upload.onRetry?.(`${message} Trying again.`);
    await sleep(Math.min(MAX_PAUSE_MS, Math.max(pauseMs, retryAfterMs)), undefined, { signal });
  }
}

/** The given address may be the gateway's root, its SDMX REST root `/service`, or the endpoint itself. */
function endpointOf({ url, parameters }: Upload): URL {
  const endpoint = new URL(url);
  endpoint.pathname = endpoint.pathname.replace(/(\/api\/transmissions|\/service)?\/*$/, '/api/transmissions');
  for (const [name, value] of Object.entries(parameters)) {
    if (typeof value === 'object') for (const text of value) endpoint.searchParams.append(name, text);
    else if (value !== undefined && value !== false) endpoint.searchParams.set(name, String(value));
  }
  return endpoint;
}

function describeFailure({ origin }: URL, outcome: Answer | NodeJS.ErrnoException): Failure {
  if ('body' in outcome) {
    return {
      kind: KINDS_BY_STATUS[outcome.status] ?? 'unavailable',
      message: `${origin} answers ${outcome.status}: ${outcome.body.detail ?? 'that is no receipt.'}`,
      isTemporary: TEMPORARY_STATUSES.includes(outcome.status),
      retryAfterMs: outcome.retryAfterMs,
    };
  }
  return {
    kind: 'unavailable',
    message: `${origin} does not answer (${outcome.code ?? messageOf(outcome)}).`,
    isTemporary: TEMPORARY_ERROR_CODES.test(outcome.code ?? ''),
    retryAfterMs: 0,
  };
}

async function post(url: URL, headers: OutgoingHttpHeaders, { file, signal }: Upload): Promise<Answer> {
  const startRequest = url.protocol === 'https:' ? tlsRequest : plainRequest;
  const request = startRequest(url, { method: 'POST', headers, timeout: IDLE_TIMEOUT_MS, signal });
  const body = Readable.from(file());
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request.on('response', resolve).on('error', reject);
      request.on('timeout', () => request.destroy(Object.assign(new Error('timed out'), { code: 'ETIMEDOUT' })));
      body.on('error', reject).pipe(request);
    });
    return {
      status: response.statusCode!,
      body: parseBody(await text(response)),
      retryAfterMs: Number(response.headers['retry-after']) * 1000 || 0,
    };
  } finally {
    // The gateway may answer before it has the whole file, and the rest is then not sent.
    body.destroy();
    request.destroy();
  }
}

function parseBody(json: string): Answer['body'] {
  try {
    return (JSON.parse(json) as Answer['body'] | null) ?? {};
  } catch {
    return {};
  }
}
