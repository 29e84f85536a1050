/*
 * The build runs this script. It parses the shipped family files and saves the result as JSON, so that a command needs
 * to load neither the YAML parser nor the schema. Those two would take a third of every command's start-up time.
 */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../files/package.js';
import { parseFamily } from './parse.js';
import { PRECOMPILED } from './source.js';

const folder = join(PACKAGE_ROOT, 'families');
const entries = readdirSync(folder).map((name) => {
  const text = readFileSync(join(folder, name), 'utf8');
  return [text, parseFamily(name, text).content];
});
writeFileSync(PRECOMPILED, JSON.stringify(entries));
