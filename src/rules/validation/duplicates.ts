import type { Findings } from '../../model/transmissions/findings.js';
import type { Key } from '../../model/data/key.js';
import { valueOf, type SentRow } from '../../model/transmissions/sent-rows.js';
import type { Action } from '../../model/transmissions/sink.js';
import { quote } from '../../model/text.js';
import { formatValue, NOT_SENT, sameValue } from '../../model/data/value.js';

/**
 * Puts a series' rows in order of period and then of data set, with one row for each pair of them.
 * Rows that agree are joined, and rows that contradict each other are reported.
 */
export function sortAndMergeRows(key: Key, rows: SentRow[], actions: readonly Action[], findings: Findings): SentRow[] {
  if (rows.every((row, at) => at === 0 || rows[at - 1]!.period!.id < row.period!.id)) return rows;
  const joined: SentRow[] = [];
  for (const row of rows.sort((a, b) => a.period!.id - b.period!.id || a.dataSetIndex - b.dataSetIndex)) {
    const earlier = joined.at(-1);
    if (
      earlier?.dataSetIndex !== row.dataSetIndex ||
      !earlier.period!.equals(row.period!) ||
      actions[row.dataSetIndex] === 'Delete'
    ) {
      joined.push(row);
      continue;
    }
    const conflict = conflictBetween(earlier, row);
    if (conflict)
      findings.error('duplicate', { ...row, key }, `${conflict} on ${findings.cite(earlier.line)}. Send one.`);
    else {
      const value = earlier.value === NOT_SENT ? row.value : earlier.value;
      joined[joined.length - 1] = { ...earlier, value, attributes: earlier.attributes.with(row.attributes) };
    }
  }
  return joined;
}

function conflictBetween(earlier: SentRow, row: SentRow): string | undefined {
  const [first, second] = [valueOf(earlier), valueOf(row)];
  if (first !== NOT_SENT && second !== NOT_SENT && !sameValue(first, second)) {
    return `The value is ${formatValue(second, 'missing')} here and ${formatValue(first, 'missing')}`;
  }
  for (const [id, text] of row.attributes) {
    const other = earlier.attributes.get(id) ?? text;
    if (other !== text) return `${id} is ${quote(text)} here and ${quote(other)}`;
  }
  return undefined;
}
