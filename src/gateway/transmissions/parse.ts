import { readData } from '../../formats/read-data.js';
import { Repairs, type FileNotations } from '../../formats/repairs/repairs.js';
import type { Flow } from '../../model/families/flow.js';
import { enforceSizeLimit, type Limits } from '../../model/limits.js';
import { Findings } from '../../model/transmissions/findings.js';
import type { ReadingOptions, Transmission } from '../../model/transmissions/transmission.js';
import { TransmissionCollector } from '../../rules/validation/transmission-collector.js';
import { FileArchiver, type ArchivedFile } from '../files/archive.js';
import type { FileSource } from '../files/file-source.js';

/** A file that has been read to its end: its valid rows, its hash, its compressed bytes and the findings so far. */
export interface ParsedFile extends Transmission, ArchivedFile {
  readonly findings: Findings;
}

/**
 * Reads a file in any data format, and applies the structure rules that need no stored data. With `keepFile`, the file
 * is also compressed for the store while it is being read.
 *
 * A table may be read twice. A late cell such as `1.234,5` can show that the decimal mark or the order of dates is not
 * the one that earlier cells were read with. The second pass then uses the right notation from the start.
 */
export async function parseTransmission(
  file: FileSource,
  flows: readonly Flow[],
  limits: Limits,
  options: ReadingOptions & { keepFile: boolean; isWithoutStore?: boolean },
): Promise<ParsedFile> {
  let knownNotation: FileNotations | undefined;
  for (;;) {
    const findings = new Findings();
    const collector = new TransmissionCollector(
      { flows, isWithoutStore: options.isWithoutStore },
      options.flow,
      findings,
    );
    const repairs = new Repairs(findings, options.decimal, knownNotation);
    const archive = new FileArchiver(() => enforceSizeLimit(file(), limits, 'transmission-bytes'), options.keepFile);
    await readData(archive, collector, repairs, limits, options.ignoreColumns);
    const archived = await archive.finish();
    const correctedNotation = repairs.finish();
    if (!correctedNotation || knownNotation) return { ...archived, ...collector.finish(), findings };
    knownNotation = correctedNotation;
  }
}
