import { parentPort, workerData } from 'node:worker_threads';
import { Refusal, Unreadable } from '../../model/errors.js';
import { explained } from '../store-errors.js';
import { Gateway, type Settings } from '../gateway.js';
import type { Errand, Reply } from './job-thread.js';
import { writerOn, type JobName, type JobOf, type Writer } from './jobs.js';

// The other end of WriterThread.
const port = parentPort!;
const replies = new Set<Promise<void>>();
let opened: Promise<{ gateway: Gateway; writer: Writer }> | undefined;

/** If the database is away when the first job comes, the next job tries again. */
function open(): NonNullable<typeof opened> {
  opened ??= Gateway.open({ ...(workerData as Settings), mustExist: true }, () => new Date()).then((gateway) => ({
    gateway,
    writer: writerOn(gateway),
  }));
  opened.catch(() => (opened = undefined));
  return opened;
}

async function answer({ id, name, input }: Exclude<Errand, 'close'>): Promise<void> {
  try {
    port.postMessage({
      id,
      result: await (await open()).writer.run(name, input as JobOf<JobName>['input']),
    } satisfies Reply);
  } catch (cause) {
    const error = explained(cause) as Error;
    const [kind, line] = [
      error instanceof Refusal ? error.kind : undefined,
      error instanceof Unreadable ? error.line : undefined,
    ];
    port.postMessage({ id, error, kind, line } satisfies Reply);
  }
}

port.on('message', (request: Errand) => {
  if (request === 'close') {
    void Promise.all(replies)
      .then(async () => (await opened)?.gateway.close())
      .finally(() => port.close());
    return;
  }
  const reply: Promise<void> = answer(request).finally(() => replies.delete(reply));
  replies.add(reply);
});
