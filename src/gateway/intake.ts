import { readData } from '../formats/read-data.js';
import { Findings } from '../model/findings.js';
import type { Flow } from '../model/flow.js';
import type { Limits } from '../model/limits.js';
import type { Transmission } from '../model/transmission.js';
import { TransmissionCollector } from '../rules/transmission-collector.js';
import { Archive, type Archived } from './archive.js';
import { limited, type FileSource } from './files.js';

/** A file that has been read to its end. */
export interface Intake extends Transmission, Archived {
  readonly findings: Findings;
}

/** Reads a file, and applies the structure rules that need no stored data. */
export async function takeIn(
  file: FileSource,
  flows: readonly Flow[],
  limits: Limits,
  options: { flow?: string; keep: boolean },
): Promise<Intake> {
  const findings = new Findings();
  const collector = new TransmissionCollector(flows, options.flow, findings);
  const archive = new Archive(() => limited(file(), limits, 'transmission-bytes'), options.keep);
  await readData(archive, collector, limits);
  return { ...(await archive.finish()), ...collector.finish(), findings };
}
