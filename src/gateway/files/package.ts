import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder that holds package.json, seen from this file's place under dist/. */
export const PACKAGE_ROOT = fileURLToPath(new URL('../../../../', import.meta.url));

export const RELEASE = (JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as { version: string })
  .version;
