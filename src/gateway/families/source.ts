import { existsSync, readFileSync } from 'node:fs';
import { GatewayError } from '../../model/errors.js';
import type { FamilyFile } from './schema.js';

/** The keys and indexes that lead to a value in the file. */
export type Path = readonly PropertyKey[];

/** A family file that has the right shape, and can say where in it a fault lies. */
export interface FamilySource {
  readonly content: FamilyFile;
  fault(path: Path, message: string): GatewayError;
}

/** The shipped family files as the build has parsed them: pairs of text and content. */
export const PRECOMPILED = new URL('./precompiled.json', import.meta.url);

export function precompiled(): ReadonlyMap<string, FamilyFile> {
  return new Map(
    existsSync(PRECOMPILED) ? (JSON.parse(readFileSync(PRECOMPILED, 'utf8')) as [string, FamilyFile][]) : [],
  );
}

/** An error that names the file, the place in it and the fault. */
export function faultIn(file: string, path: Path, message: string): GatewayError {
  const place = path
    .map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`))
    .join('')
    .slice(1);
  return new GatewayError('invalid', `${file}: ${place ? `${place}: ` : ''}${message}`);
}
