import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder that holds package.json. The path starts from where this file is once built: dist/src/gateway/files/. */
export const PACKAGE_ROOT = fileURLToPath(new URL('../../../../', import.meta.url));

const manifest = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as { version: string };

/** The gateway's version number, from package.json. */
export const RELEASE = manifest.version;
