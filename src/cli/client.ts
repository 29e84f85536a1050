import { randomUUID } from 'node:crypto';
import { request as plainRequest, type IncomingMessage } from 'node:http';
import { request as tlsRequest } from 'node:https';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FileSource } from '../gateway/files/file-source.js';
import { messageOf, GatewayError } from '../model/errors.js';
import type { Receipt } from '../model/transmissions/receipt.js';
import type { ReadingOptions } from '../model/transmissions/transmission.js';
import { remark } from './output.js';

export interface SendOptions extends ReadingOptions {
  readonly url: URL;
  readonly note?: string;
  readonly dryRun?: boolean;
  readonly ignoreTest?: boolean;
}

const PAUSES_MS = [500, 1000, 2000, 4000];
const MAX_PAUSE_MS = 60_000;
const SILENCE_MS = 15 * 60_000;
const PASSING_STATUSES = [408, 429, 500, 502, 503, 504];
const PASSING_ERRORS = /^E(CONN|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|AI_AGAIN)/;

interface Answer {
  readonly status: number;
  readonly body: Partial<Receipt> & { detail?: string };
  readonly retryAfterMs: number;
}

/** Transmits a file. All attempts carry one Idempotency-Key, so a file that arrived without its answer is not applied twice. */
export async function transmit(file: FileSource, size: number, token: string, options: SendOptions): Promise<Receipt> {
  const url = new URL(options.url);
  url.pathname = url.pathname.replace(/(\/api\/transmissions|\/service)?\/*$/, '/api/transmissions');
  for (const name of ['flow', 'decimal', 'note', 'dryRun', 'ignoreTest'] as const) {
    if (options[name] !== undefined) url.searchParams.set(name, String(options[name]));
  }
  const headers = {
    Authorization: `Bearer ${token}`,
    'Idempotency-Key': randomUUID(),
    'Content-Type': 'application/octet-stream',
    'Content-Length': size,
  };

  for (let attempt = 0; ; attempt++) {
    const outcome = await post(url, headers, file).catch((error: NodeJS.ErrnoException) => error);
    const failed = outcome instanceof Error;
    if (!failed && outcome.body.sha256 !== undefined) return outcome.body as Receipt;
    const fault = failed
      ? `${url.origin} does not answer (${outcome.code ?? messageOf(outcome)}).`
      : `${url.origin} answers ${outcome.status}: ${outcome.body.detail ?? 'that is no receipt.'}`;
    const mayPass = failed ? PASSING_ERRORS.test(outcome.code ?? '') : PASSING_STATUSES.includes(outcome.status);
    const pause = PAUSES_MS[attempt];
    if (!mayPass) throw new GatewayError('unavailable', fault);
    if (pause === undefined)
      throw new GatewayError('unavailable', `${fault} Look at /api/transmissions before you send the file again.`);
    remark(`${fault} Trying again.`);
    await sleep(Math.min(MAX_PAUSE_MS, Math.max(pause, failed ? 0 : outcome.retryAfterMs)));
  }
}

async function post(url: URL, headers: Record<string, string | number>, file: FileSource): Promise<Answer> {
  const request = (url.protocol === 'https:' ? tlsRequest : plainRequest)(url, {
    method: 'POST',
    headers,
    timeout: SILENCE_MS,
  });
  const body = Readable.from(file());
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request.on('response', resolve).on('error', reject);
      request.on('timeout', () => request.destroy(Object.assign(new Error('timed out'), { code: 'ETIMEDOUT' })));
      body.on('error', reject).pipe(request);
    });
    return {
      status: response.statusCode!,
      body: parsed(await text(response)),
      retryAfterMs: Number(response.headers['retry-after']) * 1000 || 0,
    };
  } finally {
    body.destroy();
    request.destroy();
  }
}

function parsed(json: string): Answer['body'] {
  try {
    return (JSON.parse(json) as Answer['body'] | null) ?? {};
  } catch {
    return {};
  }
}
