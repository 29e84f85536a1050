/*
 * Compares newly derived series with the store, and gives the changes to commit. It counts observations as if a
 * compiler had sent them in a file. It skips the rows and the merging that a file needs, for speed: derived series are
 * complete and sorted already, and each stock has three of them (transactions, index and growth rate).
 *
 * Example: the store has the derived values 5, 6 and 7 for January to March, and the compilation gives 5 and 8 for
 * January and February. January is unchanged, February is revised, and March is deleted.
 */

import { Attributes, memoizeByAttributes } from '../../model/data/attributes.js';
import type { Key } from '../../model/data/key.js';
import type { Observation } from '../../model/data/series.js';
import type { Flow } from '../../model/families/flow.js';
import { attributesOf, type Block } from '../../model/vintages/block.js';
import { isDerived } from '../../model/vintages/provenance.js';
import { warnIfLowered } from '../revisions/attribute-merge.js';
import { classify, recentPeriodsAt } from '../revisions/classify.js';
import type { TransmissionContext } from '../revisions/context.js';
import { attachesTo, buildDefaults } from '../revisions/defaults.js';
import { attributesReplacedWithValue, ObservationMerge } from '../revisions/observation-merge.js';
import { obsConfId, type DerivedSeriesBuilder } from './result.js';

/** The change to the block of one series or partial key, with the block that it applies to. */
export interface DerivedChange {
  readonly key: Key;
  readonly stored: Block;
  readonly change: Block;
}

/** Collects the changes that the derived series of one flow make to the store. */
export class DerivedChanges {
  /** The partial keys of the series added since the last `take`, with their attributes as edited so far. */
  private readonly partials = new Map<string, { key: Key; stored: Block; attributes: Attributes }>();
  private readonly merge: ObservationMerge;
  private readonly recent: ReturnType<typeof recentPeriodsAt>;
  private changes: DerivedChange[] = [];

  constructor(
    private readonly flow: Flow,
    private readonly context: TransmissionContext,
  ) {
    this.merge = new ObservationMerge(flow, context);
    this.recent = recentPeriodsAt(context.receivedAt);
  }

  /** Compares one derived series with the store. `blockOf` gives the stored block of the series or of a partial key. */
  add(key: Key, result: DerivedSeriesBuilder, blockOf: (key: Key) => Block): void {
    const { structure } = this.flow;
    const stored = blockOf(key);
    const { observations, deleted } = this.compare(key, result, stored);
    if (result.observations.length + deleted.length === 0) return;
    this.context.counts.series++;
    const { exists } = result;
    // Applies the edits that attach to `target`, the series key or a partial key.
    // A new series gets the family's defaults first.
    const applyEdits = (target: Key, attributes: Attributes): Attributes => {
      const edits = Attributes.of(
        [...result.edits].filter(([id]) => structure.attribute(id) && attachesTo(structure.attribute(id)!, target)),
      );
      return (stored.exists ? attributes : buildDefaults(this.flow, target).with(attributes))
        .with(edits)
        .filter((_, text) => text !== '');
    };
    for (const partialKey of exists ? structure.partialKeysOf(key) : []) {
      const partial = this.partials.get(partialKey.text) ?? {
        key: partialKey,
        stored: blockOf(partialKey),
        attributes: attributesOf(blockOf(partialKey)),
      };
      this.partials.set(partialKey.text, { ...partial, attributes: applyEdits(partialKey, partial.attributes) });
    }
    // A series that is deleted keeps the attributes that decide who may see its history.
    const own = exists
      ? applyEdits(key, attributesOf(stored))
      : attributesOf(stored).filter((id) => structure.isAccessAttribute(id));
    const attributes = own.equals(attributesOf(stored)) ? undefined : own;
    if (attributes !== undefined || observations.length > 0 || deleted.length > 0)
      this.changes.push({ key, stored, change: { exists, attributes, observations, deleted } });
  }

  /**
   * Returns the changes collected since the last call, and forgets them. Call it only when all series that share a
   * partial key have been added, or that partial key would be changed twice.
   */
  take(): DerivedChange[] {
    const { changes } = this;
    for (const { key, stored, attributes } of this.partials.values())
      if (!attributes.equals(attributesOf(stored)))
        changes.push({ key, stored, change: { exists: true, attributes, observations: [], deleted: [] } });
    this.partials.clear();
    this.changes = [];
    return changes;
  }

  /** Walks through the derived and the stored observations together, and counts each in its class. */
  private compare(
    key: Key,
    { observations: derived, provenance }: DerivedSeriesBuilder,
    stored: Block,
  ): Pick<Block, 'observations' | 'deleted'> {
    const { counts, findings } = this.context;
    const observations: Observation[] = [];
    const deleted: Observation[] = [];
    const replacedIds = attributesReplacedWithValue(this.flow);
    const flag = obsConfId(this.flow.structure)!;
    counts.observations += derived.length;
    if (stored.observations.length === 0) {
      counts.new += derived.length;
      return { observations: derived, deleted };
    }
    // A new value keeps the stored attributes that are not replaced with it, such as OBS_COM.
    const keptAttributesOf = memoizeByAttributes((attributes: Attributes) =>
      attributes.filter((id) => !replacedIds.includes(id)),
    );
    const { previous } = this.recent(stored.observations[0]!.period.frequency);
    let storedIndex = 0;
    // Advances to the period `id`. The stored values on the way have no new result, so the derived ones are deleted.
    const deleteDerivedBefore = (id: number): void => {
      for (
        ;
        storedIndex < stored.observations.length && stored.observations[storedIndex]!.period.id < id;
        storedIndex++
      )
        if (isDerived(provenance, stored.observations[storedIndex]!.period))
          deleted.push(this.merge.tombstoneOf(stored.observations[storedIndex]!));
    };
    for (const result of derived) {
      const { period } = result;
      deleteDerivedBefore(period.id);
      const before =
        stored.observations[storedIndex]?.period.id === period.id ? stored.observations[storedIndex++] : undefined;
      const kept = before ? keptAttributesOf(before.attributes) : Attributes.none;
      const after = kept.size > 0 ? { ...result, attributes: kept.with(result.attributes) } : result;
      const change = classify(after, before, previous);
      counts[change]++;
      if (change === 'unchanged') continue;
      observations.push(after);
      if (before)
        warnIfLowered(findings, { key, period }, flag, before.attributes.get(flag), after.attributes.get(flag));
    }
    deleteDerivedBefore(Infinity);
    counts.observations += deleted.length;
    counts.deleted += deleted.length;
    return { observations, deleted };
  }
}
