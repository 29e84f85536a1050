import type { ArtefactLink } from '../../model/structures/artefact.js';
import type { Reader } from '../../model/access/caller.js';
import { deleteStructure } from '../structures/delete.js';
import { compile } from '../derived/compile.js';
import { openFile } from '../files/file-source.js';
import type { Gateway } from '../gateway.js';
import { loadStructures, type LoadOptions } from '../structures/load.js';
import { pendingChanges } from '../transmissions/pending-changes.js';
import { receive, type Envelope } from '../transmissions/receive.js';
import { decide, release } from '../transmissions/review.js';

/** The use cases that are too heavy for the thread that serves requests. They take and give plain data. */
const JOBS = {
  receive: (gateway: Gateway, { descriptor, envelope }: { descriptor: number; envelope: Envelope }) =>
    receive(gateway, openFile(descriptor), envelope),
  decide: (gateway: Gateway, job: { reader: Reader; id: number; outcome: 'approved' | 'rejected'; reason?: string }) =>
    decide(gateway, job.reader, job.id, job.outcome, job.reason),
  loadStructures: (gateway: Gateway, job: { reader: Reader; descriptor: number; options: LoadOptions }) =>
    loadStructures(gateway, job.reader, openFile(job.descriptor), job.options),
  deleteStructure: (gateway: Gateway, job: { reader: Reader; link: ArtefactLink; item?: string }) =>
    deleteStructure(gateway, job.reader, job.link, job.item),
  compile: (gateway: Gateway, job: { reader: Reader; flow: string; dryRun: boolean }) =>
    compile(gateway, job.reader, job.flow, job.dryRun),
  release: (gateway: Gateway, { id }: { id: number }) => release(gateway, id),
  pendingChanges: (gateway: Gateway, job: { reader: Reader; id: number; offset: number; limit: number }) =>
    pendingChanges(gateway, job.reader, job.id, job.offset, job.limit),
};

export type JobName = keyof typeof JOBS;
export interface JobOf<Name extends JobName> {
  input: Parameters<(typeof JOBS)[Name]>[1];
  result: Awaited<ReturnType<(typeof JOBS)[Name]>>;
}

export interface Writer {
  run<Name extends JobName>(name: Name, input: JobOf<Name>['input']): Promise<JobOf<Name>['result']>;
}

/** Runs jobs on this thread, one after the other, so that only one file at a time is in memory. */
export function writerOn(gateway: Gateway): Writer {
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
