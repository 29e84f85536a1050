import { readData } from '../../formats/read-data.js';
import { Repairs, type Conventions } from '../../formats/repairs/repairs.js';
import { Findings } from '../../model/transmissions/findings.js';
import type { Flow } from '../../model/families/flow.js';
import { limited, type Limits } from '../../model/limits.js';
import type { ReadingOptions, Transmission } from '../../model/transmissions/transmission.js';
import { TransmissionCollector } from '../../rules/validation/transmission-collector.js';
import { Archive, type Archived } from '../files/archive.js';
import type { FileSource } from '../files/file-source.js';

/** A file that has been read to its end. */
export interface ParsedFile extends Transmission, Archived {
  readonly findings: Findings;
}

/** Reads a file, and applies the structure rules that need no stored data. */
export async function parseTransmission(
  file: FileSource,
  flows: readonly Flow[],
  limits: Limits,
  options: ReadingOptions & { keep: boolean },
): Promise<ParsedFile> {
  for (let found: Conventions | undefined; ;) {
    const findings = new Findings();
    const collector = new TransmissionCollector(flows, options.flow, findings);
    const repairs = new Repairs(findings, options.decimal, found);
    const archive = new Archive(() => limited(file(), limits, 'transmission-bytes'), options.keep);
    await readData(archive, collector, repairs, limits);
    const archived = await archive.finish();
    // A late cell has shown that earlier ones were misread.
    const learned = repairs.finish();
    if (!learned || found) return { ...archived, ...collector.finish(), findings };
    found = learned;
  }
}
