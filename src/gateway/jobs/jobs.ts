import type { ArtefactLink } from '../../model/structures/artefact.js';
import type { Caller } from '../../model/access/caller.js';
import { deleteStructure } from '../structures/delete.js';
import { compile } from '../derived/compile.js';
import { openFile } from '../files/file-source.js';
import type { Gateway } from '../gateway.js';
import { loadStructures, type LoadOptions } from '../structures/load.js';
import { pendingChanges } from '../transmissions/pending-changes.js';
import { receive, type TransmissionOptions } from '../transmissions/receive.js';
import { reviewHold, release } from '../transmissions/review.js';

/** The use cases that are too heavy for the thread that serves requests. They take and give plain data. */
const JOBS = {
  receive: (gateway: Gateway, { descriptor, options }: { descriptor: number; options: TransmissionOptions }) =>
    receive(gateway, openFile(descriptor), options),
  decide: (gateway: Gateway, job: { caller: Caller; id: number; outcome: 'approved' | 'rejected'; reason?: string }) =>
    reviewHold(gateway, job.caller, job.id, job.outcome, job.reason),
  loadStructures: (gateway: Gateway, job: { caller: Caller; descriptor: number; options: LoadOptions }) =>
    loadStructures(gateway, job.caller, openFile(job.descriptor), job.options),
  deleteStructure: (gateway: Gateway, job: { caller: Caller; link: ArtefactLink; item?: string }) =>
    deleteStructure(gateway, job.caller, job.link, job.item),
  compile: (gateway: Gateway, job: { caller: Caller; flow: string; dryRun: boolean }) =>
    compile(gateway, job.caller, job.flow, job.dryRun),
  release: (gateway: Gateway, { id }: { id: number }) => release(gateway, id),
  pendingChanges: (gateway: Gateway, job: { caller: Caller; id: number; offset: number; limit: number }) =>
    pendingChanges(gateway, job.caller, job.id, job.offset, job.limit),
};

export type JobName = keyof typeof JOBS;
export interface JobOf<Name extends JobName> {
  input: Parameters<(typeof JOBS)[Name]>[1];
  result: Awaited<ReturnType<(typeof JOBS)[Name]>>;
}

export interface JobRunner {
  run<Name extends JobName>(name: Name, input: JobOf<Name>['input']): Promise<JobOf<Name>['result']>;
}

/** Runs jobs on this thread, one after the other, so that only one file at a time is in memory. */
export function runJobsInProcess(gateway: Gateway): JobRunner {
  let last: Promise<unknown> = Promise.resolve();
  return {
    run: (name, input) => {
      const result = last.then(() =>
        (JOBS[name] as (gateway: Gateway, input: unknown) => Promise<never>)(gateway, input),
      );
      last = result.catch(() => undefined);
      return result;
    },
  };
}
