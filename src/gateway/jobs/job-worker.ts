/* The code of the job thread. It opens its own gateway, runs the jobs that `JobThread` posts, and posts the results. */
import { parentPort, workerData } from 'node:worker_threads';
import { GatewayError, ParseError } from '../../model/errors.js';
import type { Gateway, Settings } from '../gateway.js';
import { openGateway } from '../open.js';
import { translateStoreError } from '../store-errors.js';
import type { JobReply, JobRequest } from './job-thread.js';
import { runJobsInProcess, type JobName, type JobOf, type JobRunner } from './jobs.js';

const port = parentPort!;
const runningJobs = new Set<Promise<void>>();
let opened: Promise<{ gateway: Gateway; jobs: JobRunner }> | undefined;

/** Opens the gateway once. If the database cannot be reached, the job fails, and the next job tries again. */
function open(): NonNullable<typeof opened> {
  opened ??= openGateway({ ...(workerData as Settings), mustExist: true }, () => new Date()).then((gateway) => ({
    gateway,
    jobs: runJobsInProcess(gateway),
  }));
  opened.catch(() => (opened = undefined));
  return opened;
}

async function runAndReply({ id, name, input }: Exclude<JobRequest, 'close'>): Promise<void> {
  try {
    port.postMessage({
      id,
      result: await (await open()).jobs.run(name, input as JobOf<JobName>['input']),
    } satisfies JobReply);
  } catch (cause) {
    const error = translateStoreError(cause) as Error;
    const kind = error instanceof GatewayError ? error.kind : undefined;
    const line = error instanceof ParseError ? error.line : undefined;
    port.postMessage({ id, error, kind, line } satisfies JobReply);
  }
}

port.on('message', (request: JobRequest) => {
  if (request === 'close') {
    void Promise.all(runningJobs)
      .then(async () => (await opened)?.gateway.close())
      .finally(() => port.close());
    return;
  }
  const job: Promise<void> = runAndReply(request).finally(() => runningJobs.delete(job));
  runningJobs.add(job);
});
