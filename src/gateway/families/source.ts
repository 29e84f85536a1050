import { existsSync, readFileSync } from 'node:fs';
import { GatewayError } from '../../model/errors.js';
import type { FamilyFile } from './schema.js';

/** The keys and indexes that lead to a value in a family file, such as `['defaults', 0, 'set', 'UNIT']`. */
export type Path = readonly PropertyKey[];

/** A family file that has been parsed and has the right shape. Its codes and dimensions have not been checked yet. */
export interface FamilySource {
  readonly content: FamilyFile;
  /** Returns an error about the value at a path. The message names the file, the path and, if it is known, the line. */
  errorAt(path: Path, message: string): GatewayError;
}

/** The JSON file in which the build saves the shipped family files, as pairs of YAML text and parsed content. */
export const PRECOMPILED = new URL('./precompiled.json', import.meta.url);

/**
 * Returns the parsed content of each shipped family file by its whole text. A file that has been edited since the build
 * is therefore not found here, and is parsed in the usual way.
 */
export function readPrecompiled(): ReadonlyMap<string, FamilyFile> {
  return new Map(
    existsSync(PRECOMPILED) ? (JSON.parse(readFileSync(PRECOMPILED, 'utf8')) as [string, FamilyFile][]) : [],
  );
}

/** Returns an error such as `prices.yaml:12: defaults[0].set.UNIT: …`. `location` is the file, and maybe a line. */
export function familyFileError(location: string, path: Path, message: string): GatewayError {
  const pathText = path
    .map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`))
    .join('')
    .slice(1);
  return new GatewayError('invalid', `${location}: ${pathText ? `${pathText}: ` : ''}${message}`);
}
