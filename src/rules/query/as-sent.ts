import { Attributes } from '../../model/data/attributes.js';
import { GatewayError } from '../../model/errors.js';
import type { Findings } from '../../model/transmissions/findings.js';
import { parseTime } from '../../model/data/frankfurt-time.js';
import type { DataSet } from '../../model/queries/message.js';
import { callerWithRole } from '../../model/access/caller.js';
import { valueOf, type SentRow } from '../../model/transmissions/sent-rows.js';
import type { Series } from '../../model/data/series.js';
import { byteOrder } from '../../model/text.js';
import type { SentKey, SentDataflow, Transmission } from '../../model/transmissions/transmission.js';
import { NOT_SENT } from '../../model/data/value.js';
import { disclose } from '../confidentiality/disclose.js';
import { sortAndMergeRows } from '../validation/duplicates.js';

/** A file's data sets as they were sent, without defaults, ready to be written in another format. */
export function dataSetsOf({ flows, times }: Transmission, now: Date, findings: Findings): DataSet[] {
  const steps = flows.flatMap((sent) =>
    [...keysByDataSet(sent)].map(([dataSetIndex, keys]) => ({ sent, step: dataSetIndex, keys })),
  );
  const dataSets: DataSet[] = [];
  for (const { sent, step: dataSetIndex, keys } of steps.sort((a, b) => a.step - b.step)) {
    const dataSet = { ...dataSetOf(sent, dataSetIndex, keys, findings), time: parseTime(times[dataSetIndex] ?? '') };
    // In a table, only the time tells two data sets with the same action apart.
    const last = dataSets.findLast(({ flow }) => flow === dataSet.flow);
    if (last?.action === dataSet.action && (!dataSet.time || dataSet.time.getTime() === last.time?.getTime())) {
      dataSet.time = new Date((last.time ?? now).getTime() + 1);
    }
    dataSets.push(dataSet);
  }
  return dataSets;
}

function keysByDataSet({ keys }: SentDataflow): Map<number, SentKey[]> {
  const byStep = new Map<number, SentKey[]>();
  for (const sent of [...keys.values()].sort((a, b) => byteOrder(a.key.text, b.key.text))) {
    for (const dataSetIndex of new Set([...sent.rows.unpack(), ...sent.edits].map((event) => event.dataSetIndex))) {
      if (!byStep.has(dataSetIndex)) byStep.set(dataSetIndex, []);
      byStep.get(dataSetIndex)!.push(sent);
    }
  }
  return byStep;
}

function dataSetOf(sent: SentDataflow, dataSetIndex: number, keys: readonly SentKey[], findings: Findings): DataSet {
  const { flow, actions } = sent;
  const action = actions[dataSetIndex]!;
  return {
    flow,
    action,
    asSent: true,
    *series() {
      for (const series of action === 'Delete'
        ? deletions(keys, dataSetIndex)
        : replacements(sent, keys, dataSetIndex, findings)) {
        // Whoever holds the file has seen all of it.
        yield [disclose(series, flow, callerWithRole('compiler'))!];
      }
    },
  };
}

function* replacements(
  { flow, keys: all, actions }: SentDataflow,
  keys: readonly SentKey[],
  dataSetIndex: number,
  findings: Findings,
): Generator<Series> {
  const carried = new Set<string>();
  for (const sent of keys.filter(({ key }) => !key.isPartial)) {
    const above = flow.structure.partialKeysOf(sent.key).flatMap(({ text }) => all.get(text) ?? []);
    for (const { key } of above) carried.add(key.text);
    const rows = sortAndMergeRows(sent.key, rowsIn(sent, dataSetIndex), actions, findings);
    yield {
      key: sent.key,
      attributes: attributesIn([sent, ...above], dataSetIndex),
      observations: rows.map((row) => ({ period: row.period!, value: valueOf(row), attributes: row.attributes })),
    };
  }
  for (const sent of keys.filter(({ key }) => key.isPartial && !carried.has(key.text))) {
    yield { key: sent.key, attributes: attributesIn([sent], dataSetIndex), observations: [] };
  }
}

function* deletions(keys: readonly SentKey[], dataSetIndex: number): Generator<Series> {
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

function attributesIn(sources: readonly SentKey[], dataSetIndex: number): Attributes {
  const edits = sources.flatMap((sent) => sent.edits).filter((edit) => edit.dataSetIndex === dataSetIndex);
  return Attributes.of([...new Map(edits.map(({ id, value = '-' }) => [id, value]))]);
}
