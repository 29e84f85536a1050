/*
 * Keeps a derived value back if the input that it waits for will never be published.
 *
 * For example, a weight is sent as 666, and an average in another flow is compiled from it. The weight is then
 * corrected to 120, and its flow is published. Readers could work out the 666 from the average, so the average now
 * waits for the next compilation too. The same holds if the 666 was published masked, and was replaced before the
 * change that freed it was published.
 */
import { Confidentiality } from '../../model/data/flags.js';
import { Key } from '../../model/data/key.js';
import { Period } from '../../model/data/period.js';
import { observationAt } from '../../model/data/series.js';
import { sameValue } from '../../model/data/value.js';
import { findDerivation, type Derivation } from '../../model/families/derivation.js';
import type { Flow } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import type { Structure } from '../../model/structures/structure.js';
import type { LogEntry } from '../../model/vintages/block.js';
import { NEXT_COMPILATION, type WaitingChange } from '../../model/vintages/publication.js';
import { methodFor } from '../../rules/derive/method-for.js';
import type { SeriesRange } from '../../rules/derive/method.js';
import { findChangedPeriods } from '../../rules/publications/changed-periods.js';
import { Timeline } from '../../rules/publications/timeline.js';
import type { Tables } from '../../store/store.js';

/** What the search for outdated values works on. */
export interface OutdatedSearch {
  /** The label of the flow whose present state is about to be fixed or opened. */
  readonly inputFlow: string;
  readonly headId: number;
  readonly flows: readonly Flow[];
  /** The derivations of all families. Each comes after those whose results it reads. */
  readonly derivations: readonly Derivation[];
}

/** Makes each value that waits for a replaced input wait for a compilation that has the input as it stands. */
export async function holdOutdatedValues(tables: Tables, search: OutdatedSearch): Promise<void> {
  const { inputFlow, headId, flows, derivations } = search;
  const timeline = new Timeline(await tables.publications.records());
  const after = timeline.publishedCommit(inputFlow, headId);
  const inputStructure = flows.find(({ label }) => label === inputFlow)!.structure;
  /** Lists the outdated periods by flow and key. Each comes with the compilation that its value must wait for. */
  const renewals = new Map<string, [periodId: number, commitId: number][]>();

  for (const derivation of derivations) {
    const flow = flows.find(({ label }) => label === derivation.result.flow);
    if (!flow || !timeline.hasWaits(flow.label)) continue;
    const { label } = flow;
    const added = new Map<string, WaitingChange[]>();
    const lastWhole = timeline.lastFullyPublishedCommit(label, headId);
    for (const [text, waits] of await tables.publications.waitsOf(label, undefined, lastWhole)) {
      const key = Key.parse(text);
      const open = waits.filter((wait) => wait.inputFlow === inputFlow && wait.inputCommitId > after);
      if (open.length === 0 || key.isPartial || findDerivation(flow.family!.derivations, key) !== derivation) continue;
      const method = methodFor(derivation, { flow: label, key });
      const provenance = (await tables.derived.of(label, [text])).get(text)!;
      const inputKeys = method.inputs.filter((input) => input.flow === inputFlow).map((input) => input.key.text);
      const partialKeysOf = (inputKey: string): string[] =>
        inputStructure.partialKeysOf(Key.parse(inputKey)).map((partial) => partial.text);
      const blockKeys = [...new Set([...inputKeys, ...inputKeys.flatMap(partialKeysOf)])];
      const logOf = await tables.blocks.logs(inputFlow, blockKeys, { after });
      const changesByKey = new Map(
        inputKeys.map((inputKey) => [
          inputKey,
          listValueChanges(
            inputStructure,
            logOf(inputKey),
            partialKeysOf(inputKey).flatMap((partial) => logOf(partial)),
          ),
        ]),
      );

      /** Returns the last commit that has replaced an unpublished input which a compilation has read, or else 0. */
      const findReplacement = ({ series, first, last }: SeriesRange, compiledAt: number): number => {
        const isInRange = (periodId: number): boolean => first <= periodId && periodId <= last;
        const changes = series.flow === inputFlow ? [...changesByKey.get(series.key.text)!] : [];
        const own = changes
          .filter(([periodId, { unpublishedSince }]) => isInRange(periodId) && unpublishedSince <= compiledAt)
          .map(([, { replacedAt }]) => replacedAt);
        const derived = (renewals.get(`${series.flow} ${series.key.text}`) ?? []).filter(([id]) => isInRange(id));
        return Math.max(0, ...own, ...derived.map(([, commitId]) => commitId));
      };
      const outdated = open.flatMap(({ commitId, periodIds }) =>
        periodIds.flatMap((periodId) => {
          // A later compilation may have confirmed the value. It has then left a wait that names its own commit.
          const confirmations = waits
            .filter(
              (wait) => wait.commitId === commitId && wait.inputFlow === label && wait.periodIds.includes(periodId),
            )
            .map(({ inputCommitId }) => inputCommitId);
          const compiledAt = Math.max(commitId, ...confirmations);
          const ranges = method.possibleInputs(Period.fromId(periodId), provenance);
          const replacedAt = Math.max(0, ...ranges.map((range) => findReplacement(range, compiledAt)));
          const renewedAt = replacedAt <= provenance.commitId ? provenance.commitId : NEXT_COMPILATION;
          return replacedAt > compiledAt ? { commitId, periodId, renewedAt } : [];
        }),
      );
      renewals.set(
        `${label} ${text}`,
        outdated.map(({ periodId, renewedAt }) => [periodId, renewedAt]),
      );
      const groups = groupBy(outdated, ({ commitId, renewedAt }) => `${commitId} ${renewedAt}`);
      added.set(
        text,
        [...groups.values()].map((group) => ({
          commitId: group[0]!.commitId,
          inputFlow: label,
          inputCommitId: group[0]!.renewedAt,
          periodIds: group.map(({ periodId }) => periodId),
        })),
      );
    }
    await tables.publications.addWaits(label, added);
  }
}

/** The unpublished changes of one input value. */
interface ValueChanges {
  /** The first commit that has changed the value, or the terms on which it is hidden. */
  readonly unpublishedSince: number;
  /** The last commit that has added, revised or deleted the value. */
  readonly replacedAt: number;
}

/** Returns the changes of each value that a series' log adds, revises or deletes, by period id. */
function listValueChanges(
  structure: Structure,
  log: readonly LogEntry[],
  logsOfPartialKeys: readonly LogEntry[],
): Map<number, ValueChanges> {
  const ofAllPeriods = [...log, ...logsOfPartialKeys].filter(({ change }) => !findChangedPeriods(structure, change));
  const allSince = Math.min(...ofAllPeriods.map(({ commitId }) => commitId));
  const reflaggedAt = new Map<number, number>();
  const changes = new Map<number, ValueChanges>();
  for (const { commitId, change } of log) {
    const changedIds = new Set(findChangedPeriods(structure, change));
    const replaced = [...change.deleted];
    for (const observation of change.observations) {
      const { id } = observation.period;
      const earlier = observationAt(change.before!.observations, observation.period);
      const wasHidden = earlier && structure.confidentialityOf(earlier.attributes) > Confidentiality.free;
      if (!earlier || !sameValue(earlier.value, observation.value)) replaced.push(observation);
      else if (wasHidden && changedIds.has(id) && !reflaggedAt.has(id)) reflaggedAt.set(id, commitId);
    }
    for (const { period } of replaced) {
      const since = changes.get(period.id)?.unpublishedSince ?? reflaggedAt.get(period.id) ?? commitId;
      changes.set(period.id, { unpublishedSince: Math.min(since, allSince), replacedAt: commitId });
    }
  }
  return changes;
}
