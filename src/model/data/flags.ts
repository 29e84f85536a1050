/*
 * The attributes and codes that the gateway itself acts on, under the ids that the SDMX guidelines and the ECB use.
 */

import { EMBARGO } from './embargo.js';

/** The status of an observation. `STATUS` lists its codes. */
export const OBS_STATUS = 'OBS_STATUS';
/** The value that an observation would have had without a break in the series. */
export const OBS_PRE_BREAK = 'OBS_PRE_BREAK';
/** A comment on an observation. */
export const OBS_COM = 'OBS_COM';
/** Says who may see a whole series: `A` is everyone, `D` is every token holder, and any other code is confidential. */
export const AVAILABILITY = 'AVAILABILITY';
/** The number of decimals to display. Stored and served values are never rounded to it. */
export const DECIMALS = 'DECIMALS';
/** The base period of an index, as text such as `Dec10 = 100`. */
export const UNIT_INDEX_BASE = 'UNIT_INDEX_BASE';

/** The ids that DSDs use for the confidentiality flag. */
export const CONFIDENTIALITY_IDS: readonly string[] = ['OBS_CONF', 'CONF_STATUS', 'CONF_STATUS_OBS'];

/** The ids of the attributes that fix the scale of a series' values. */
export const UNIT_IDS: readonly string[] = ['UNIT', 'UNIT_MULT'];

/** The codes of OBS_STATUS that the gateway acts on. */
export const STATUS = {
  normal: 'A',
  break: 'B',
  estimate: 'E',
  notCollected: 'L',
  cannotExist: 'M',
  provisional: 'P',
  suppressed: 'Q',
} as const;

const MISSING_STATUSES: readonly (string | undefined)[] = ['H', 'L', 'M', 'Q'];

/** Whether an OBS_STATUS code says that the value is missing. */
export function isMissingStatus(status: string | undefined): boolean {
  return MISSING_STATUSES.includes(status);
}

/** The OBS_CONF code of a value that anyone may see. */
export const OBS_CONF_FREE = 'F';

/**
 * The confidentiality levels. A higher number is stricter, and a caller who may see one level may see the lower ones.
 *
 * Everyone may see `free` data. Every caller with a token may see `restricted` data. Only compilers and the reporter of
 * the reference area may see `confidential` data.
 */
export const Confidentiality = { free: 0, restricted: 1, confidential: 2 } as const;
/** One of the three confidentiality levels. */
export type Confidentiality = (typeof Confidentiality)[keyof typeof Confidentiality];

/** The OBS_CONF code of each confidentiality level, indexed by the level. */
export const OBS_CONF_BY_LEVEL = [OBS_CONF_FREE, 'N', 'C'] as const;

/**
 * Returns the confidentiality level that a code stands for. `id` is AVAILABILITY or the id of a confidentiality flag.
 * An absent code is free, and so is an E whose embargo has ended. An unknown code is confidential, so that data stay
 * hidden when in doubt.
 */
export function confidentialityOf(id: string, code: string | undefined): Confidentiality {
  const freeCode = id === AVAILABILITY ? 'A' : OBS_CONF_FREE;
  const restrictedCode = id === AVAILABILITY ? 'D' : 'N';
  if (code === undefined || code === freeCode) return Confidentiality.free;
  if (code === EMBARGO.ended) return Confidentiality.free;
  return code === restrictedCode ? Confidentiality.restricted : Confidentiality.confidential;
}
