import { OBS_PRE_BREAK, OBS_STATUS } from '../../model/data/flags.js';
import type { Structure } from '../../model/structures/structure.js';
import { formatValue } from '../../model/data/value.js';

const MAX_VALUE_LENGTH = 15;

/** The attributes that follow the value in a cell, in their order. A DSD may have its own name for the flag. */
export function slotsOf(structure: Structure): readonly string[] {
  return [OBS_STATUS, structure.flags.find((id) => !structure.attribute(id)!.level) ?? 'OBS_CONF', OBS_PRE_BREAK];
}

/** A value with as many of its digits as fit into the field. */
export function formatCell(value: number): string {
  const exact = formatValue(value, '-').replace('e+', 'E').replace('e', 'E');
  if (exact.length <= MAX_VALUE_LENGTH) return exact;
  for (let digits = MAX_VALUE_LENGTH; ; digits--) {
    const rounded = Number(value.toPrecision(digits));
    const spellings = [String(rounded), rounded.toExponential()].map((text) => text.replace(/e\+?/, 'E'));
    const fitting = Number.isFinite(rounded) ? spellings.find(({ length }) => length <= MAX_VALUE_LENGTH) : undefined;
    if (fitting) return fitting;
  }
}
