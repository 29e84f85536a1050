import { findDataFormat } from '#src/formats/data-formats.js';
import { COMMIT_STEPS } from '#src/gateway/open.js';
import { readStructureFile } from '#src/gateway/structures/load.js';
import { validateFile } from '#src/gateway/transmissions/validate-file.js';
import { DEFAULT_LIMITS } from '#src/model/limits.js';
import { parseCsv, sourceOf } from './files.js';
import { PRICES } from './xml.js';

/** Reads a file without a store, as `validate` and `convert` do. */
export async function read(content, { structure = PRICES, chunk, flow, decimal, limits: given } = {}) {
  const limits = { ...DEFAULT_LIMITS, ...given };
  const { artefacts } = await readStructureFile(sourceOf(structure), DEFAULT_LIMITS);
  const { report, message } = await validateFile(sourceOf(content, chunk), {
    structures: artefacts,
    flow,
    decimal,
    limits,
    steps: COMMIT_STEPS,
    now: new Date(0),
  });
  const bytes = async (format) => {
    const pieces = [];
    for await (const piece of findDataFormat(format).write(message())) pieces.push(Buffer.from(piece));
    return Buffer.concat(pieces);
  };
  const convert = async (format) => (await bytes(format)).toString();
  const rows = async () => parseCsv(await convert('sdmx-csv-2.0'));
  const cells = async (columns) =>
    (await rows()).map((row) =>
      columns
        .split(' ')
        .map((column) => row[column] || '_')
        .join(' '),
    );
  return { ...report, bytes, convert, rows, cells };
}
