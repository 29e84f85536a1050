import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../files/package.js';
import { parseFamily } from './parse.js';
import { PRECOMPILED } from './source.js';

// The build runs this. Loading the YAML parser and the schema would otherwise be a third of every command's start.
const folder = join(PACKAGE_ROOT, 'families');
const texts = readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')] as const);
writeFileSync(PRECOMPILED, JSON.stringify(texts.map(([name, text]) => [text, parseFamily(name, text).content])));
