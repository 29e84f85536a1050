import { Attributes, memoizeByAttributes } from '../../model/data/attributes.js';
import { attributesOf, type Block } from '../../model/vintages/block.js';
import type { Flow } from '../../model/families/flow.js';
import type { Key } from '../../model/data/key.js';
import { isDerived } from '../../model/vintages/provenance.js';
import type { Observation } from '../../model/data/series.js';
import { warnIfLowered } from '../revisions/attribute-merge.js';
import { classify, recentPeriodsAt } from '../revisions/classify.js';
import { attachesTo, defaultsOf } from '../revisions/defaults.js';
import { ObservationMerge, attributesReplacedWithValue } from '../revisions/observation-merge.js';
import type { TransmissionContext } from '../revisions/context.js';
import { obsConfId, type DerivedSeriesBuilder } from './result.js';

export interface KeyChange {
  readonly key: Key;
  readonly stored: Block;
  readonly change: Block;
}

/**
 * What results change in the store, counted as a compiler's file with them would be. A result is whole and in order,
 * and there are three for each stock, so they skip the rows and the merging that a file needs.
 */
export class ResultChanges {
  private readonly partials = new Map<string, { key: Key; stored: Block; attributes: Attributes }>();
  private readonly merge: ObservationMerge;
  private readonly recent: ReturnType<typeof recentPeriodsAt>;
  private changes: KeyChange[] = [];

  constructor(
    private readonly flow: Flow,
    private readonly context: TransmissionContext,
  ) {
    this.merge = new ObservationMerge(flow, context);
    this.recent = recentPeriodsAt(context.receivedAt);
  }

  add(key: Key, result: DerivedSeriesBuilder, blockOf: (key: Key) => Block): void {
    const { structure } = this.flow;
    const stored = blockOf(key);
    const { observations, deleted } = this.compare(key, result, stored);
    if (result.observations.length + deleted.length === 0) return;
    this.context.counts.series++;
    const { exists } = result;
    const edited = (at: Key, attributes: Attributes): Attributes => {
      const edits = Attributes.of(
        [...result.edits].filter(([id]) => structure.attribute(id) && attachesTo(structure.attribute(id)!, at)),
      );
      return (stored.exists ? attributes : defaultsOf(this.flow, at).with(attributes))
        .with(edits)
        .filter((_, text) => text !== '');
    };
    for (const above of exists ? structure.partialKeysOf(key) : []) {
      const partial = this.partials.get(above.text) ?? {
        key: above,
        stored: blockOf(above),
        attributes: attributesOf(blockOf(above)),
      };
      this.partials.set(above.text, { ...partial, attributes: edited(above, partial.attributes) });
    }
    const own = exists
      ? edited(key, attributesOf(stored))
      : attributesOf(stored).filter((id) => structure.isAccessAttribute(id));
    const attributes = own.equals(attributesOf(stored)) ? undefined : own;
    if (attributes ?? observations.length + deleted.length > 0)
      this.changes.push({ key, stored, change: { exists, attributes, observations, deleted } });
  }

  /** Those since it was last asked. No later series may fall under a partial key of an earlier one. */
  take(): KeyChange[] {
    const { changes } = this;
    for (const { key, stored, attributes } of this.partials.values())
      if (!attributes.equals(attributesOf(stored)))
        changes.push({ key, stored, change: { exists: true, attributes, observations: [], deleted: [] } });
    this.partials.clear();
    this.changes = [];
    return changes;
  }

  private compare(
    key: Key,
    { observations: derived, provenance }: DerivedSeriesBuilder,
    stored: Block,
  ): Pick<Block, 'observations' | 'deleted'> {
    const { counts, findings } = this.context;
    const [observations, deleted, unit, flag] = [
      [] as Observation[],
      [] as Observation[],
      attributesReplacedWithValue(this.flow),
      obsConfId(this.flow.structure)!,
    ];
    counts.observations += derived.length;
    if (stored.observations.length === 0) {
      counts.new += derived.length;
      return { observations: derived, deleted };
    }
    const commentsIn = memoizeByAttributes((attributes: Attributes) => attributes.filter((id) => !unit.includes(id)));
    const { previous } = this.recent(stored.observations[0]!.period.frequency);
    let at = 0;
    const passUntil = (id: number): void => {
      for (; at < stored.observations.length && stored.observations[at]!.period.id < id; at++)
        if (isDerived(provenance, stored.observations[at]!.period))
          deleted.push(this.merge.tombstoneOf(stored.observations[at]!));
    };
    for (const result of derived) {
      const { period } = result;
      passUntil(period.id);
      const before = stored.observations[at]?.period.id === period.id ? stored.observations[at++] : undefined;
      const comments = before ? commentsIn(before.attributes) : Attributes.none;
      const after = comments.size > 0 ? { ...result, attributes: comments.with(result.attributes) } : result;
      const change = classify(after, before, previous);
      counts[change]++;
      if (change === 'unchanged') continue;
      observations.push(after);
      if (before)
        warnIfLowered(findings, { key, period }, flag, before.attributes.get(flag), after.attributes.get(flag));
    }
    passUntil(Infinity);
    counts.observations += deleted.length;
    counts.deleted += deleted.length;
    return { observations, deleted };
  }
}
