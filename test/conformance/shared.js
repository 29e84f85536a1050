import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const SHARED = process.env.SDMX_GATEWAY_SHARED ?? fileURLToPath(new URL('../../../shared', import.meta.url));

if (!existsSync(join(SHARED, 'real'))) {
  throw new Error(
    `The conformance tests need the real files and the schemas in ${SHARED}. SDMX_GATEWAY_SHARED names another place.`,
  );
}

export const real = (path) => readFileSync(join(SHARED, 'real', path), 'utf8');

export function assertValid(xml, schema = join(SHARED, 'schemas/sdmx-ml-2.1/SDMXMessage.xsd')) {
  const { error, status, stderr } = spawnSync('xmllint', ['--nonet', '--noout', '--schema', schema, '-'], {
    input: xml,
    encoding: 'utf8',
  });
  if (error?.code === 'ENOENT') throw new Error("The conformance tests need xmllint. Install Debian's libxml2-utils.");
  assert.equal(status, 0, stderr.slice(0, 2000));
}
