/*
 * Works out which series a file leaves when its data sets are applied in order, starting from nothing.
 *
 * For example, a file sends January and February of a series, then deletes January, and then revises February. The
 * result is one series, with the revised value for February alone.
 */
import { Attributes } from '../model/data/attributes.js';
import { OBS_PRE_BREAK, OBS_STATUS } from '../model/data/flags.js';
import type { Key } from '../model/data/key.js';
import type { Observation, Series } from '../model/data/series.js';
import { NOT_SENT } from '../model/data/value.js';
import type { Flow } from '../model/families/flow.js';
import type { DataSet } from '../model/queries/message.js';
import { compareBytes } from '../model/text.js';
import { checkAborted } from './abort.js';

/** What the data sets have given so far for a series, or for a partial key such as a sibling group. */
interface KeyState {
  readonly key: Key;
  /** The attributes that attach to exactly this key. */
  attributes: Attributes;
  /** The observations, by the id of their period. */
  readonly observations: Map<number, Observation>;
}

/** Yields each series that the data sets of one flow leave, once and in order of key. */
export async function* mergeDataSets(
  flow: Flow,
  dataSets: readonly DataSet[],
  signal: AbortSignal | undefined,
): AsyncGenerator<Series> {
  if (dataSets.length === 1 && dataSets[0]!.action !== 'Delete') {
    // Most files have nothing to merge, so their series need not all be unpacked in memory at once.
    for await (const series of seriesIn(dataSets[0]!, signal)) {
      const observations = series.observations.flatMap((sent) => mergeObservation(flow, undefined, sent) ?? []);
      if (!series.key.isPartial) yield { ...series, observations };
    }
    return;
  }
  const merged = new MergedFlow(flow);
  for (const dataSet of dataSets) {
    for await (const series of seriesIn(dataSet, signal)) {
      if (dataSet.action === 'Delete') merged.delete(series);
      else merged.replace(series);
    }
  }
  for (const series of merged.series()) {
    await checkAborted(signal);
    yield series;
  }
}

async function* seriesIn(dataSet: DataSet, signal: AbortSignal | undefined): AsyncGenerator<Series> {
  for await (const batch of dataSet.series()) {
    await checkAborted(signal);
    yield* batch;
  }
}

/** The data of one flow, as the data sets that have been applied so far leave them. */
class MergedFlow {
  private readonly states = new Map<string, KeyState>();

  constructor(private readonly flow: Flow) {}

  /** Inserts or overwrites what a data set lists for one key. */
  replace({ key, attributes, observations }: Series): void {
    const state = this.stateFor(key);
    for (const [id, value] of attributes) {
      // A group's attribute is kept under the group's key, so that it also reaches the series of other data sets.
      const owner = this.stateFor(key.partialKeyAt(this.flow.structure.attribute(id)!.level!));
      owner.attributes = owner.attributes.set(id, value);
    }
    for (const sent of observations) {
      const merged = mergeObservation(this.flow, state.observations.get(sent.period.id), sent);
      if (merged) state.observations.set(sent.period.id, merged);
    }
  }

  /** Removes what a Delete lists for one key. A key or an observation that lists nothing is removed whole. */
  delete({ key, attributes, observations }: Series): void {
    for (const state of this.statesCoveredBy(key)) {
      if (attributes.size === 0 && observations.length === 0) this.states.delete(state.key.text);
      state.attributes = state.attributes.filter((id) => !attributes.has(id));
      for (const { period, attributes: deleted } of observations) {
        const earlier = state.observations.get(period.id);
        if (!earlier) continue;
        const remaining = earlier.attributes.filter((id) => !deleted.has(id));
        if (deleted.size === 0) state.observations.delete(period.id);
        else state.observations.set(period.id, { ...earlier, attributes: remaining });
      }
    }
  }

  /** Yields the series in order of key, each with the attributes of its groups. */
  *series(): Generator<Series> {
    const states = [...this.states.values()].sort((a, b) => compareBytes(a.key.text, b.key.text));
    for (const { key, attributes, observations } of states) {
      if (key.isPartial || (attributes.size === 0 && observations.size === 0)) continue;
      const groups = this.flow.structure.partialKeysOf(key).flatMap(({ text }) => this.states.get(text) ?? []);
      yield {
        key,
        attributes: groups.reduce((all, group) => all.with(group.attributes), attributes),
        observations: [...observations.values()].sort((a, b) => a.period.id - b.period.id),
      };
    }
  }

  private stateFor(key: Key): KeyState {
    let state = this.states.get(key.text);
    if (!state) {
      state = { key, attributes: Attributes.none, observations: new Map() };
      this.states.set(key.text, state);
    }
    return state;
  }

  private statesCoveredBy(key: Key): KeyState[] {
    if (key.isPartial) return [...this.states.values()].filter((state) => key.covers(state.key));
    const state = this.states.get(key.text);
    return state ? [state] : [];
  }
}

/**
 * Returns the observation that a row leaves. Attributes without a value change an earlier observation, but make no new
 * one. In a flow with a family file, a new value drops the OBS_STATUS and OBS_PRE_BREAK of the value that it replaces.
 */
function mergeObservation(
  { family }: Flow,
  earlier: Observation | undefined,
  sent: Observation,
): Observation | undefined {
  const hasValue = sent.value !== NOT_SENT;
  if (!earlier) return hasValue ? sent : undefined;
  const kept =
    family && hasValue
      ? earlier.attributes.filter((id) => id !== OBS_STATUS && id !== OBS_PRE_BREAK)
      : earlier.attributes;
  return { period: sent.period, value: hasValue ? sent.value : earlier.value, attributes: kept.with(sent.attributes) };
}
