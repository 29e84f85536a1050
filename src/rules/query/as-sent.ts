import { Attributes } from '../../model/data/attributes.js';
import { Refusal } from '../../model/errors.js';
import type { Findings } from '../../model/transmissions/findings.js';
import { parseTime } from '../../model/data/frankfurt-time.js';
import type { DataSet } from '../../model/queries/message.js';
import { audience } from '../../model/access/caller.js';
import { valueOf, type SentRow } from '../../model/transmissions/sent-rows.js';
import type { Series } from '../../model/data/series.js';
import { byteOrder } from '../../model/text.js';
import type { Sent, SentFlow, Transmission } from '../../model/transmissions/transmission.js';
import { NOT_SENT } from '../../model/data/value.js';
import { disclose } from '../confidentiality/disclose.js';
import { inOrder } from '../validation/duplicates.js';

/** A file's data sets as they were sent, without defaults, ready to be written in another format. */
export function dataSetsOf({ flows, times }: Transmission, now: Date, findings: Findings): DataSet[] {
  const steps = flows.flatMap((sent) => [...keysByStep(sent)].map(([step, keys]) => ({ sent, step, keys })));
  const dataSets: DataSet[] = [];
  for (const { sent, step, keys } of steps.sort((a, b) => a.step - b.step)) {
    const dataSet = { ...dataSetOf(sent, step, keys, findings), time: parseTime(times[step] ?? '') };
    // In a table, only the time tells two data sets with the same action apart.
    const last = dataSets.findLast(({ flow }) => flow === dataSet.flow);
    if (last?.action === dataSet.action && (!dataSet.time || dataSet.time.getTime() === last.time?.getTime())) {
      dataSet.time = new Date((last.time ?? now).getTime() + 1);
    }
    dataSets.push(dataSet);
  }
  return dataSets;
}

function keysByStep({ keys }: SentFlow): Map<number, Sent[]> {
  const byStep = new Map<number, Sent[]>();
  for (const sent of [...keys.values()].sort((a, b) => byteOrder(a.key.text, b.key.text))) {
    for (const step of new Set([...sent.rows.unpack(), ...sent.edits].map((event) => event.step))) {
      if (!byStep.has(step)) byStep.set(step, []);
      byStep.get(step)!.push(sent);
    }
  }
  return byStep;
}

function dataSetOf(sent: SentFlow, step: number, keys: readonly Sent[], findings: Findings): DataSet {
  const { flow, actions } = sent;
  const action = actions[step]!;
  return {
    flow,
    action,
    asSent: true,
    *series() {
      for (const series of action === 'Delete' ? deletions(keys, step) : replacements(sent, keys, step, findings)) {
        // Whoever holds the file has seen all of it.
        yield [disclose(series, flow, audience('compiler'))!];
      }
    },
  };
}

function* replacements(
  { flow, keys: all, actions }: SentFlow,
  keys: readonly Sent[],
  step: number,
  findings: Findings,
): Generator<Series> {
  const carried = new Set<string>();
  for (const sent of keys.filter(({ key }) => !key.isPartial)) {
    const above = flow.structure.partialKeysOf(sent.key).flatMap(({ text }) => all.get(text) ?? []);
    for (const { key } of above) carried.add(key.text);
    const rows = inOrder(sent.key, rowsIn(sent, step), actions, findings);
    yield {
      key: sent.key,
      attributes: attributesIn([sent, ...above], step),
      observations: rows.map((row) => ({ period: row.period!, value: valueOf(row), attributes: row.attributes })),
    };
  }
  for (const sent of keys.filter(({ key }) => key.isPartial && !carried.has(key.text))) {
    yield { key: sent.key, attributes: attributesIn([sent], step), observations: [] };
  }
}

function* deletions(keys: readonly Sent[], step: number): Generator<Series> {
  for (const sent of keys) {
    const { key } = sent;
    const rows = rowsIn(sent, step);
    for (const { line, value, attributes } of rows.filter(({ period }) => !period)) {
      if (value !== NOT_SENT || attributes.size > 0) {
        throw new Refusal(
          'invalid',
          `Line ${line} deletes values or their attributes in all periods, which cannot be converted. Name the periods.`,
        );
      }
      yield { key, attributes: Attributes.none, observations: [] };
    }
    const observations = rows.flatMap(({ period, value, attributes }) =>
      period ? { period, value: NOT_SENT, attributes: value === NOT_SENT ? attributes : Attributes.none } : [],
    );
    const attributes = attributesIn([sent], step);
    if (attributes.size > 0 || observations.length > 0) yield { key, attributes, observations };
  }
}

function rowsIn({ rows }: Sent, step: number): SentRow[] {
  return rows.unpack().filter((row) => row.step === step);
}

function attributesIn(sources: readonly Sent[], step: number): Attributes {
  const edits = sources.flatMap((sent) => sent.edits).filter((edit) => edit.step === step);
  return Attributes.of([...new Map(edits.map(({ id, value = '-' }) => [id, value]))]);
}
