/*
 * Finds out which of some values consumers may not see. It serves the answers that do not come from a data query, such
 * as findings and formulas. It asks for the data as a consumer would, so it holds whatever the reason for hiding is.
 *
 * For example, a finding quotes 120 for March. If a consumer gets 120 for March, today or in the history, the value is
 * not confidential. If a consumer gets only a masked observation, or another value, or nothing, it is.
 */
import { callerWithRole, type Caller } from '../../model/access/caller.js';
import type { Period } from '../../model/data/period.js';
import type { Observation } from '../../model/data/series.js';
import { GatewayError } from '../../model/errors.js';
import { groupBy } from '../../model/group-by.js';
import type { Reference } from '../../model/structures/identity.js';
import { splitIntoBatches } from '../../store/batches.js';
import type { Gateway } from '../gateway.js';
import { queryData } from '../query/data.js';

/** How many series one query asks for. */
export const KEYS_PER_QUERY = 100;

const CONSUMER = callerWithRole('consumer');
const COMPILER = callerWithRole('compiler');

/** An observation whose value an answer shows. */
export interface ShownValue {
  readonly key: string;
  readonly period: Period;
  /** It is left out where only a message quotes the value. Every value that the observation has had then counts. */
  readonly value?: number;
  /** If this is true, the value shown is not that of `period`, but that of the last observation before it. */
  readonly isBefore?: boolean;
}

/** The observations of one series that have a value, in all their vintages, by the id of the period. */
type Vintages = ReadonlyMap<number, readonly Observation[]>;

/** Returns those of a flow's values that consumers may not see. */
export async function selectConfidential<T extends ShownValue>(
  gateway: Gateway,
  flow: Reference,
  values: readonly T[],
): Promise<T[]> {
  const confidential: T[] = [];
  const byKey = groupBy(values, ({ key }) => key);
  for (const keys of splitIntoBatches([...byKey.keys()], KEYS_PER_QUERY)) {
    const batch = keys.flatMap((key) => byKey.get(key)!);
    const unquotedKeys = new Set(batch.filter(({ value }) => value === undefined).map(({ key }) => key));
    const visible = await readHistories(gateway, CONSUMER, flow, keys);
    const stored = await readHistories(gateway, COMPILER, flow, [...unquotedKeys]);
    for (const shown of batch) {
      const isVisible = ({ period, value }: Pick<Observation, 'period' | 'value'>): boolean =>
        visible
          .get(shown.key)
          ?.get(period.id)
          ?.some((observation) => observation.value === value) ?? false;
      const { period, value } = shown;
      const candidates = value === undefined ? findVintages(stored.get(shown.key), shown) : [{ period, value }];
      if (!candidates.every(isVisible)) confidential.push(shown);
    }
  }
  return confidential;
}

function findVintages(vintages: Vintages | undefined, { period, isBefore }: ShownValue): readonly Observation[] {
  if (!vintages) return [];
  const periodId = isBefore ? Math.max(...[...vintages.keys()].filter((id) => id < period.id)) : period.id;
  return vintages.get(periodId) ?? [];
}

/** Returns every value that a caller gets in the history of some series, by series key. */
async function readHistories(
  gateway: Gateway,
  caller: Caller,
  flow: Reference,
  keys: readonly string[],
): Promise<Map<string, Vintages>> {
  if (keys.length === 0) return new Map();
  const byKey = new Map<string, Observation[]>(keys.map((key) => [key, []]));
  try {
    const query = { flow, key: keys.join(','), detail: 'dataonly', includeHistory: true } as const;
    const message = await (await queryData(gateway, caller, query)).message();
    for await (const dataSet of message?.dataSets ?? [])
      for await (const batch of dataSet.series())
        for (const { key, observations } of batch)
          for (const observation of observations)
            if (Number.isFinite(observation.value)) byKey.get(key.text)?.push(observation);
  } catch (error) {
    const findsNothing = error instanceof GatewayError && ['no-results', 'not-found'].includes(error.kind);
    if (!findsNothing) throw error;
  }
  return new Map([...byKey].map(([key, observations]) => [key, groupBy(observations, ({ period }) => period.id)]));
}
