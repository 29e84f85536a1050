/*
 * Turns a parsed file back into data sets, for `convert` to write in another format. The data stay as they were sent:
 * no default is added, and nothing is compared with a store.
 *
 * Example: a file deletes an observation, and then sends two series. The result is a Delete data set with that
 * observation, followed by a Replace data set with both series and the attributes of their sibling groups.
 */

import { callerWithRole } from '../../model/access/caller.js';
import { Attributes } from '../../model/data/attributes.js';
import { parseTime } from '../../model/data/frankfurt-time.js';
import type { Series } from '../../model/data/series.js';
import { NOT_SENT } from '../../model/data/value.js';
import { GatewayError } from '../../model/errors.js';
import type { DataSet } from '../../model/queries/message.js';
import { compareBytes } from '../../model/text.js';
import type { Findings } from '../../model/transmissions/findings.js';
import { sentValueOf, type SentRow } from '../../model/transmissions/sent-rows.js';
import type { SentDataflow, SentKey, Transmission } from '../../model/transmissions/transmission.js';
import { disclose } from '../confidentiality/disclose.js';
import { sortAndMergeRows } from '../validation/duplicates.js';

/** Returns a file's data sets in their order. A data set with several flows becomes one for each flow. */
export function buildDataSetsAsSent({ flows, times }: Transmission, now: Date, findings: Findings): DataSet[] {
  const parts = flows.flatMap((sent) =>
    [...groupKeysByDataSet(sent)].map(([dataSetIndex, keys]) => ({ sent, dataSetIndex, keys })),
  );
  const dataSets: DataSet[] = [];
  for (const { sent, dataSetIndex, keys } of parts.sort((a, b) => a.dataSetIndex - b.dataSetIndex)) {
    const dataSet = { ...buildDataSet(sent, dataSetIndex, keys, findings), time: parseTime(times[dataSetIndex] ?? '') };
    // In a table, two consecutive data sets with the same action would merge unless their times differ.
    // So the second gets a time that is one millisecond later.
    const last = dataSets.findLast(({ flow }) => flow === dataSet.flow);
    if (last?.action === dataSet.action && (!dataSet.time || dataSet.time.getTime() === last.time?.getTime())) {
      dataSet.time = new Date((last.time ?? now).getTime() + 1);
    }
    dataSets.push(dataSet);
  }
  return dataSets;
}

/** Maps the index of each data set to the keys that it has rows or attributes for, in byte order. */
function groupKeysByDataSet({ keys }: SentDataflow): Map<number, SentKey[]> {
  const byDataSet = new Map<number, SentKey[]>();
  for (const sent of [...keys.values()].sort((a, b) => compareBytes(a.key.text, b.key.text))) {
    for (const dataSetIndex of new Set([...sent.rows.unpack(), ...sent.edits].map((event) => event.dataSetIndex))) {
      if (!byDataSet.has(dataSetIndex)) byDataSet.set(dataSetIndex, []);
      byDataSet.get(dataSetIndex)!.push(sent);
    }
  }
  return byDataSet;
}

function buildDataSet(sent: SentDataflow, dataSetIndex: number, keys: readonly SentKey[], findings: Findings): DataSet {
  const { flow, actions } = sent;
  const action = actions[dataSetIndex]!;
  return {
    flow,
    action,
    asSent: true,
    *series() {
      for (const series of action === 'Delete'
        ? listDeletions(keys, dataSetIndex)
        : listReplacements(sent, keys, dataSetIndex, findings)) {
        // Nothing is masked, because whoever converts a file can read all of it anyway.
        yield [disclose(series, flow, callerWithRole('compiler'))!];
      }
    },
  };
}

/**
 * Lists the series of a Replace data set, each with the attributes of its partial keys. A partial key is listed by
 * itself only if no series in the data set falls under it.
 */
function* listReplacements(
  { flow, keys: all, actions }: SentDataflow,
  keys: readonly SentKey[],
  dataSetIndex: number,
  findings: Findings,
): Generator<Series> {
  const writtenGroups = new Set<string>();
  for (const sent of keys.filter(({ key }) => !key.isPartial)) {
    const groups = flow.structure.partialKeysOf(sent.key).flatMap(({ text }) => all.get(text) ?? []);
    for (const { key } of groups) writtenGroups.add(key.text);
    const rows = sortAndMergeRows(sent.key, rowsIn(sent, dataSetIndex), actions, findings);
    yield {
      key: sent.key,
      attributes: attributesIn([sent, ...groups], dataSetIndex),
      observations: rows.map((row) => ({ period: row.period!, value: sentValueOf(row), attributes: row.attributes })),
    };
  }
  for (const sent of keys.filter(({ key }) => key.isPartial && !writtenGroups.has(key.text))) {
    yield { key: sent.key, attributes: attributesIn([sent], dataSetIndex), observations: [] };
  }
}

/** Lists what a Delete data set removes. A series with no attribute and no observation means the whole key. */
function* listDeletions(keys: readonly SentKey[], dataSetIndex: number): Generator<Series> {
  for (const sent of keys) {
    const { key } = sent;
    const rows = rowsIn(sent, dataSetIndex);
    for (const { line, value, attributes } of rows.filter(({ period }) => !period)) {
      if (value !== NOT_SENT || attributes.size > 0) {
        throw new GatewayError(
          'invalid',
          `Line ${line} deletes values or their attributes in all periods, which cannot be converted. Name the periods.`,
        );
      }
      yield { key, attributes: Attributes.none, observations: [] };
    }
    const observations = rows.flatMap(({ period, value, attributes }) =>
      period ? { period, value: NOT_SENT, attributes: value === NOT_SENT ? attributes : Attributes.none } : [],
    );
    const attributes = attributesIn([sent], dataSetIndex);
    if (attributes.size > 0 || observations.length > 0) yield { key, attributes, observations };
  }
}

function rowsIn({ rows }: SentKey, dataSetIndex: number): SentRow[] {
  return rows.unpack().filter((row) => row.dataSetIndex === dataSetIndex);
}

/** Returns the attributes that one data set sets or deletes under some keys. A deleted one has the placeholder `-`. */
function attributesIn(sources: readonly SentKey[], dataSetIndex: number): Attributes {
  const edits = sources.flatMap((sent) => sent.edits).filter((edit) => edit.dataSetIndex === dataSetIndex);
  return Attributes.of([...new Map(edits.map(({ id, value = '-' }) => [id, value]))]);
}
