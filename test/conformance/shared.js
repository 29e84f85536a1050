import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Ajv from 'ajv';
import Ajv2019 from 'ajv/dist/2019.js';
import addFormats from 'ajv-formats';

export const SHARED = process.env.SDMX_GATEWAY_SHARED ?? fileURLToPath(new URL('../../../shared', import.meta.url));

if (!existsSync(join(SHARED, 'real'))) {
  throw new Error(
    `The conformance tests need the real files and the schemas in ${SHARED}. SDMX_GATEWAY_SHARED names another place.`,
  );
}

export const real = (path) => readFileSync(join(SHARED, 'real', path), 'utf8');

const folderFor = (xml) => join(SHARED, 'schemas', xml.includes('/v3_0/message') ? 'sdmx-ml-3.0' : 'sdmx-ml-2.1');

export function assertValid(xml, schema = join(folderFor(xml), 'SDMXMessage.xsd')) {
  const { error, status, stderr } = spawnSync('xmllint', ['--nonet', '--noout', '--schema', schema, '-'], {
    input: xml,
    encoding: 'utf8',
  });
  if (error?.code === 'ENOENT') throw new Error("The conformance tests need xmllint. Install Debian's libxml2-utils.");
  assert.equal(status, 0, stderr.slice(0, 2000));
}

/** Validates structure-specific data against an XSD, which is put beside the standard's schemas. */
export function assertValidBy(xsd, xml) {
  const folder = mkdtempSync(join(tmpdir(), 'sdmx-schema-'));
  try {
    for (const name of readdirSync(folderFor(xsd))) symlinkSync(join(folderFor(xsd), name), join(folder, name));
    writeFileSync(join(folder, 'own.xsd'), xsd);
    assertValid(xml, join(folder, 'own.xsd'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const validators = new Map();

/** `name` is that of a file in schemas/sdmx-json, such as `data-2.0.0`. */
export function assertValidJson(message, name) {
  if (!validators.has(name)) {
    const schema = JSON.parse(
      readFileSync(join(SHARED, `schemas/sdmx-json/${name}.json`), 'utf8').replace(/^\ufeff/, ''),
    );
    const ajv = new (schema.$schema.includes('2019') ? Ajv2019 : Ajv)({
      strict: false,
      validateSchema: false,
      unicodeRegExp: false,
    });
    // The older schemas name themselves in a way that Ajv no longer takes.
    delete schema.id;
    validators.set(name, addFormats(ajv).compile(schema));
  }
  const validate = validators.get(name);
  assert.ok(validate(message), JSON.stringify(validate.errors?.slice(0, 5)));
}
