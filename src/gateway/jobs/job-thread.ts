import { Worker } from 'node:worker_threads';
import { GatewayError, ParseError, type GatewayErrorKind } from '../../model/errors.js';
import type { Settings } from '../gateway.js';
import type { JobName, JobOf, JobRunner } from './jobs.js';

export type JobRequest = { id: number; name: JobName; input: unknown } | 'close';
export type Reply = { id: number } & ({ result: unknown } | { error: Error; kind?: GatewayErrorKind; line?: number });

const OUT_OF_MEMORY =
  'The gateway ran out of memory for this file, or for one that came before it. Send it again, or in parts.';

interface Waiting {
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** Runs the heavy use cases on a thread with its own connection, so that a large file holds up no reader. */
export class JobThread implements JobRunner {
  private worker: Worker | undefined;
  private readonly waiting = new Map<number, Waiting>();
  private lastId = 0;

  constructor(private readonly settings: Settings) {}

  run<Name extends JobName>(name: Name, input: JobOf<Name>['input']): Promise<JobOf<Name>['result']> {
    return new Promise<unknown>((resolve, reject) => {
      this.waiting.set(++this.lastId, { resolve, reject });
      (this.worker ??= this.start()).postMessage({ id: this.lastId, name, input } satisfies JobRequest);
    }) as Promise<JobOf<Name>['result']>;
  }

  /** Lets the jobs under way finish. */
  async close(): Promise<void> {
    const { worker } = this;
    if (!worker) return;
    await new Promise((resolve) => worker.once('exit', resolve).postMessage('close' satisfies JobRequest));
  }

  private start(): Worker {
    let failure = new Error('The thread that receives transmissions has stopped.');
    return new Worker(new URL('./job-worker.js', import.meta.url), { workerData: this.settings })
      .on('message', (reply: Reply) => {
        const waiting = this.waiting.get(reply.id)!;
        this.waiting.delete(reply.id);
        if ('result' in reply) waiting.resolve(reply.result);
        else if (reply.line) waiting.reject(new ParseError(reply.error.message, reply.line));
        else waiting.reject(reply.kind ? new GatewayError(reply.kind, reply.error.message) : reply.error);
      })
      .on(
        'error',
        (error: NodeJS.ErrnoException) =>
          (failure = error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? new GatewayError('too-large', OUT_OF_MEMORY) : error),
      )
      .on('exit', () => {
        // The next job starts a new thread.
        this.worker = undefined;
        for (const waiting of this.waiting.values()) waiting.reject(failure);
        this.waiting.clear();
      });
  }
}
