import { parentPort, workerData } from 'node:worker_threads';
import { GatewayError, ParseError } from '../../model/errors.js';
import { translateStoreError } from '../store-errors.js';
import { Gateway, type Settings } from '../gateway.js';
import type { JobRequest, Reply } from './job-thread.js';
import { runJobsInProcess, type JobName, type JobOf, type JobRunner } from './jobs.js';

// The other end of WriterThread.
const port = parentPort!;
const replies = new Set<Promise<void>>();
let opened: Promise<{ gateway: Gateway; jobs: JobRunner }> | undefined;

/** If the database is away when the first job comes, the next job tries again. */
function open(): NonNullable<typeof opened> {
  opened ??= Gateway.open({ ...(workerData as Settings), mustExist: true }, () => new Date()).then((gateway) => ({
    gateway,
    jobs: runJobsInProcess(gateway),
  }));
  opened.catch(() => (opened = undefined));
  return opened;
}

async function answer({ id, name, input }: Exclude<JobRequest, 'close'>): Promise<void> {
  try {
    port.postMessage({
      id,
      result: await (await open()).jobs.run(name, input as JobOf<JobName>['input']),
    } satisfies Reply);
  } catch (cause) {
    const error = translateStoreError(cause) as Error;
    const [kind, line] = [
      error instanceof GatewayError ? error.kind : undefined,
      error instanceof ParseError ? error.line : undefined,
    ];
    port.postMessage({ id, error, kind, line } satisfies Reply);
  }
}

port.on('message', (request: JobRequest) => {
  if (request === 'close') {
    void Promise.all(replies)
      .then(async () => (await opened)?.gateway.close())
      .finally(() => port.close());
    return;
  }
  const reply: Promise<void> = answer(request).finally(() => replies.delete(reply));
  replies.add(reply);
});
