import { OBS_PRE_BREAK, OBS_STATUS } from '../../model/data/flags.js';
import { formatValue } from '../../model/data/value.js';
import type { Structure } from '../../model/structures/structure.js';

/** The most characters that GESMES/TS allows for a value. */
const MAX_VALUE_LENGTH = 15;

/**
 * Returns the ids of the attributes that follow the value in a cell, in their order. The second is the observation's
 * confidentiality flag, which a DSD may call something other than OBS_CONF.
 */
export function cellAttributeIdsOf(structure: Structure): readonly string[] {
  return [
    OBS_STATUS,
    structure.confidentialityIds.find((id) => !structure.attribute(id)!.level) ?? 'OBS_CONF',
    OBS_PRE_BREAK,
  ];
}

/** Formats a value for a cell. A value that is too long is rounded to as many digits as fit. */
export function formatCellValue(value: number): string {
  const exact = formatValue(value, '-').replace('e+', 'E').replace('e', 'E');
  if (exact.length <= MAX_VALUE_LENGTH) return exact;
  for (let digits = MAX_VALUE_LENGTH; ; digits--) {
    const rounded = Number(value.toPrecision(digits));
    const notations = [String(rounded), rounded.toExponential()].map((text) => text.replace(/e\+?/, 'E'));
    const fitting = Number.isFinite(rounded) ? notations.find(({ length }) => length <= MAX_VALUE_LENGTH) : undefined;
    if (fitting) return fitting;
  }
}
