/*
 * Sorts the rows that a file has for one series, and deals with several rows for one period. Within a data set, rows
 * that agree are merged, and rows that contradict each other get the error `duplicate`. Data sets apply one after
 * another.
 *
 * Example: a data set has 100 for 2024-03 on one line, and an OBS_COM for 2024-03 on another. They become one row.
 * If the second line had the value 101, the file would be rejected.
 */

import type { Key } from '../../model/data/key.js';
import { formatValue, NOT_SENT, sameValue } from '../../model/data/value.js';
import { quote } from '../../model/text.js';
import type { Findings } from '../../model/transmissions/findings.js';
import { sentValueOf, type SentRow } from '../../model/transmissions/sent-rows.js';
import type { Action } from '../../model/transmissions/sink.js';

/**
 * Returns a series' rows in order of period and then of data set. A Replace data set is left with one row for each
 * period, and the rows of a Delete are all kept. Every row must have a period. `rows` may be sorted in place.
 */
export function sortAndMergeRows(key: Key, rows: SentRow[], actions: readonly Action[], findings: Findings): SentRow[] {
  if (rows.every((row, at) => at === 0 || rows[at - 1]!.period!.id < row.period!.id)) return rows;
  const merged: SentRow[] = [];
  for (const row of rows.sort((a, b) => a.period!.id - b.period!.id || a.dataSetIndex - b.dataSetIndex)) {
    const earlier = merged.at(-1);
    if (
      earlier?.dataSetIndex !== row.dataSetIndex ||
      !earlier.period!.equals(row.period!) ||
      actions[row.dataSetIndex] === 'Delete'
    ) {
      merged.push(row);
      continue;
    }
    const conflict = describeConflict(earlier, row);
    if (conflict)
      findings.error('duplicate', { ...row, key }, `${conflict} on ${findings.citeLine(earlier.line)}. Send one.`);
    else {
      const value = earlier.value === NOT_SENT ? row.value : earlier.value;
      merged[merged.length - 1] = { ...earlier, value, attributes: earlier.attributes.with(row.attributes) };
    }
  }
  return merged;
}

/** Returns the start of a message that says how two rows contradict each other, or undefined if they agree. */
function describeConflict(earlier: SentRow, row: SentRow): string | undefined {
  const first = sentValueOf(earlier);
  const second = sentValueOf(row);
  if (first !== NOT_SENT && second !== NOT_SENT && !sameValue(first, second)) {
    return `The value is ${formatValue(second, 'missing')} here and ${formatValue(first, 'missing')}`;
  }
  for (const [id, text] of row.attributes) {
    const other = earlier.attributes.get(id) ?? text;
    if (other !== text) return `${id} is ${quote(text)} here and ${quote(other)}`;
  }
  return undefined;
}
