/** The attributes that mean something to the gateway itself, by their ids in the SDMX guidelines. */
export const OBS_STATUS = 'OBS_STATUS';
export const OBS_PRE_BREAK = 'OBS_PRE_BREAK';
export const OBS_COM = 'OBS_COM';
export const AVAILABILITY = 'AVAILABILITY';
export const DECIMALS = 'DECIMALS';
export const UNIT_INDEX_BASE = 'UNIT_INDEX_BASE';

/** The names under which DSDs carry the confidentiality flag. */
export const CONFIDENTIALITY_IDS: readonly string[] = ['OBS_CONF', 'CONF_STATUS', 'CONF_STATUS_OBS'];

/** The attributes that fix the scale of a series' values. */
export const UNIT_IDS: readonly string[] = ['UNIT', 'UNIT_MULT'];

/** Codes of OBS_STATUS. */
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

/** Whether a status says that the value is missing. */
export function saysMissing(status: string | undefined): boolean {
  return MISSING_STATUSES.includes(status);
}

/** The confidentiality flag of a value that anyone may see. */
export const FREE = 'F';

/** How narrow the circle of readers is. A reader with that clearance or a higher one is inside it. */
export const Confidentiality = { free: 0, restricted: 1, confidential: 2 } as const;
export type Confidentiality = (typeof Confidentiality)[keyof typeof Confidentiality];

/** The flag that draws each circle. */
export const OBS_CONF_BY_LEVEL = [FREE, 'N', 'C'] as const;

/** The circle that a confidentiality flag, or AVAILABILITY, draws. A code that is not known draws the narrowest. */
export function confidentialityOf(id: string, code: string | undefined): Confidentiality {
  const [open, internal] = id === AVAILABILITY ? ['A', 'D'] : [FREE, 'N'];
  if (code === undefined || code === open) return Confidentiality.free;
  return code === internal ? Confidentiality.restricted : Confidentiality.confidential;
}
