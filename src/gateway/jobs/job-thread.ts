import { Worker } from 'node:worker_threads';
import { GatewayError, ParseError, type GatewayErrorKind } from '../../model/errors.js';
import type { Settings } from '../gateway.js';
import type { JobName, JobOf, JobRunner } from './jobs.js';

/** A message to the job thread: a job to run, or the request to close its store and end. */
export type JobRequest = { id: number; name: JobName; input: unknown } | 'close';

/** The job thread's answer. A thrown error loses its class between threads, so its kind and line travel beside it. */
export type JobReply = { id: number } & (
  { result: unknown } | { error: Error; kind?: GatewayErrorKind; line?: number }
);

const OUT_OF_MEMORY =
  'The gateway ran out of memory for this file, or for one that came before it. Send it again, or in parts.';

interface PendingJob {
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/**
 * Runs jobs on a worker thread that has its own connection to the store, so that a large file delays no request.
 * The thread is started by the first job. job-worker.ts is the code that it runs.
 */
export class JobThread implements JobRunner {
  private worker: Worker | undefined;
  private readonly pending = new Map<number, PendingJob>();
  private lastId = 0;

  constructor(private readonly settings: Settings) {}

  run<Name extends JobName>(name: Name, input: JobOf<Name>['input']): Promise<JobOf<Name>['result']> {
    return new Promise<unknown>((resolve, reject) => {
      this.pending.set(++this.lastId, { resolve, reject });
      (this.worker ??= this.start()).postMessage({ id: this.lastId, name, input } satisfies JobRequest);
    }) as Promise<JobOf<Name>['result']>;
  }

  /** Waits for the jobs that are under way, and then ends the thread. */
  async close(): Promise<void> {
    const { worker } = this;
    if (!worker) return;
    await new Promise((resolve) => worker.once('exit', resolve).postMessage('close' satisfies JobRequest));
  }

  private start(): Worker {
    let failure = new Error('The thread that receives transmissions has stopped.');
    // The thread inherits Node's options, and cannot start from a file if they include `--input-type`. That is so in a
    // program that is passed to `node -e` and calls `serve`. So the thread starts from a line that imports its file.
    const script = `import(${JSON.stringify(new URL('./job-worker.js', import.meta.url).href)})`;
    return new Worker(script, { eval: true, workerData: this.settings })
      .on('message', (reply: JobReply) => {
        const job = this.pending.get(reply.id)!;
        this.pending.delete(reply.id);
        if ('result' in reply) job.resolve(reply.result);
        else if (reply.line) job.reject(new ParseError(reply.error.message, reply.line));
        else job.reject(reply.kind ? new GatewayError(reply.kind, reply.error.message) : reply.error);
      })
      .on(
        'error',
        (error: NodeJS.ErrnoException) =>
          (failure = error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? new GatewayError('too-large', OUT_OF_MEMORY) : error),
      )
      .on('exit', () => {
        // The next job starts a new thread.
        this.worker = undefined;
        for (const job of this.pending.values()) job.reject(failure);
        this.pending.clear();
      });
  }
}
