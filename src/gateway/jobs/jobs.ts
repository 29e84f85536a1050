import { auditDisclosure } from '../suppression/audit.js';
import { liftMarks } from '../suppression/lift-marks.js';
import type { Caller } from '../../model/access/caller.js';
import type { ArtefactLink } from '../../model/structures/artefact.js';
import { compile } from '../derived/compile.js';
import { fileByDescriptor } from '../files/file-source.js';
import type { Gateway } from '../gateway.js';
import { fileHasConfidentialValue } from '../reads/file-values.js';
import { deleteStructure } from '../structures/delete.js';
import { loadStructures, type LoadOptions } from '../structures/load.js';
import { listPendingChanges } from '../transmissions/pending-changes.js';
import { receive, type TransmissionOptions } from '../transmissions/receive.js';
import { release, reviewHold } from '../transmissions/review.js';

/**
 * The use cases that take too long for the thread that serves requests. Their input and their result are plain data, so
 * that they can pass between threads. An uploaded file is passed as the descriptor of the scratch file that holds it.
 */
const JOBS = {
  receive: (gateway: Gateway, { descriptor, options }: { descriptor: number; options: TransmissionOptions }) =>
    receive(gateway, fileByDescriptor(descriptor), options),
  decide: (gateway: Gateway, job: { caller: Caller; id: number; outcome: 'approved' | 'rejected'; reason?: string }) =>
    reviewHold(gateway, job.caller, job.id, job.outcome, job.reason),
  loadStructures: (gateway: Gateway, job: { caller: Caller; descriptor: number; options: LoadOptions }) =>
    loadStructures(gateway, job.caller, fileByDescriptor(job.descriptor), job.options),
  deleteStructure: (gateway: Gateway, job: { caller: Caller; link: ArtefactLink; item?: string }) =>
    deleteStructure(gateway, job.caller, job.link, job.item),
  compile: (gateway: Gateway, job: { caller: Caller; flow: string; dryRun: boolean }) =>
    compile(gateway, job.caller, job.flow, job.dryRun),
  release: (gateway: Gateway, { id }: { id: number }) => release(gateway, id),
  liftMarks: (gateway: Gateway) => liftMarks(gateway),
  auditDisclosure: (gateway: Gateway, job: { caller: Caller; query: { flow: string; reader?: string } }) =>
    auditDisclosure(gateway, job.caller, job.query),
  checkFile: (gateway: Gateway, { id }: { id: number }) => fileHasConfidentialValue(gateway, id),
  pendingChanges: (gateway: Gateway, job: { caller: Caller; id: number; offset: number; limit: number }) =>
    listPendingChanges(gateway, job.caller, job.id, job.offset, job.limit),
};

export type JobName = keyof typeof JOBS;

/** The types of the input and the result of a job. */
export interface JobOf<Name extends JobName> {
  input: Parameters<(typeof JOBS)[Name]>[1];
  result: Awaited<ReturnType<(typeof JOBS)[Name]>>;
}

/** Runs jobs, either on a thread of their own (`JobThread`) or on the caller's (`runJobsInProcess`). */
export interface JobRunner {
  run<Name extends JobName>(name: Name, input: JobOf<Name>['input']): Promise<JobOf<Name>['result']>;
}

/** Returns a runner for this thread. It runs one job after the other, so that only one file is in memory at a time. */
export function runJobsInProcess(gateway: Gateway): JobRunner {
  let previousJob: Promise<unknown> = Promise.resolve();
  return {
    run: (name, input) => {
      const result = previousJob.then(() =>
        (JOBS[name] as (gateway: Gateway, input: unknown) => Promise<never>)(gateway, input),
      );
      previousJob = result.catch(() => undefined);
      return result;
    },
  };
}
