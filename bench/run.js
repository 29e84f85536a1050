/*
 * Runs the benchmark and prints its results as a Markdown table. docs/performance.md describes the method.
 * The arguments name the parts to run, as in `make bench ONLY="imports exports"`. Without any, all parts run.
 */
import { cpus, totalmem } from 'node:os';
import { exports, imports } from './bulk.js';
import { compilation } from './compile.js';
import { formats } from './formats.js';
import { keys } from './keys.js';
import { RUNS } from './measure.js';
import { postgres } from './postgres.js';
import { scale } from './scale.js';
import { smallReads } from './serving.js';
import { suppression } from './suppression.js';
import { vintages } from './vintages.js';

/** Each part is a function that measures one thing and returns its rows of the table. */
const PARTS = { imports, compilation, suppression, exports, formats, keys, smallReads, scale, vintages, postgres };

const partNames = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = partNames.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(', ')}.`);

console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}; medians of ${RUNS} runs\n`,
);
console.log('| Work | Baseline | Gateway | Baseline | Ratio | Target |\n|---|---|---|---|---|---|');
for (const name of partNames) for (const row of await PARTS[name]()) console.log(`| ${row.join(' | ')} |`);
