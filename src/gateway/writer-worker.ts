import { parentPort, workerData } from 'node:worker_threads';
import { Refusal } from '../model/errors.js';
import { Gateway, type Settings } from './gateway.js';
import type { Reply, Request } from './writer-thread.js';
import { writerOn, type JobName, type JobOf } from './writer.js';

// The other end of WriterThread.
const port = parentPort!;
const gateway = await Gateway.open(workerData as Settings, () => new Date());
const writer = writerOn(gateway);
let lastReply: Promise<void> = Promise.resolve();

port.on('message', (request: Request) => {
  if (request === 'close') {
    void lastReply.then(() => gateway.close()).finally(() => port.close());
    return;
  }
  const { id, name, input } = request;
  lastReply = writer.run(name, input as JobOf<JobName>['input']).then(
    (result) => port.postMessage({ id, result } satisfies Reply),
    (error: Error) =>
      port.postMessage({ id, error, kind: error instanceof Refusal ? error.kind : undefined } satisfies Reply),
  );
});
