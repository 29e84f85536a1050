import type { Attributes } from '../../model/data/attributes.js';
import { AVAILABILITY, Confidentiality, confidentialityOf } from '../../model/data/flags.js';
import { isInRanges, periodsIn, toRanges, type PeriodRange } from '../../model/data/period-ranges.js';
import { observationAt } from '../../model/data/series.js';
import type { Flow } from '../../model/families/flow.js';
import type { Structure } from '../../model/structures/structure.js';
import { attributesOf } from '../../model/vintages/block.js';
import { strictestOf, type Position } from '../../rules/suppression/cell.js';
import type { TouchedPositions } from '../../rules/suppression/protect.js';
import type { SeriesNode } from '../../rules/suppression/series-graph.js';
import type { Table } from '../../rules/suppression/table.js';
import type { ChangeBatch, KeyChange } from '../commit/change-source.js';

/** Sets of series keys and partial keys, by the label of their flow. */
export class KeySets {
  readonly byFlow = new Map<string, Set<string>>();

  add(flow: string, key: string): void {
    const keys = this.byFlow.get(flow);
    if (keys) keys.add(key);
    else this.byFlow.set(flow, new Set([key]));
  }

  /** Tells whether the sets have a series, or a partial key whose flag applies to it. */
  covers({ flow, key }: Pick<SeriesNode, 'flow' | 'key'>): boolean {
    const keys = this.byFlow.get(flow.label);
    if (!keys) return false;
    return keys.has(key.text) || accessLevelsOf(flow).some((level) => keys.has(key.partialKeyTextAt(level)));
  }
}

const accessLevels = new WeakMap<Structure, (readonly number[])[]>();

/** Returns the attachment levels above the series at which a flow has a confidentiality flag or AVAILABILITY. */
export function accessLevelsOf({ structure }: Flow): readonly (readonly number[])[] {
  if (!accessLevels.has(structure)) {
    const attributes = structure.attributes.filter(({ id }) => structure.isAccessAttribute(id));
    accessLevels.set(
      structure,
      structure.partialLevels.filter((level) => attributes.some((one) => one.level === level)),
    );
  }
  return accessLevels.get(structure)!;
}

/** What secondary suppression notes of a commit's changes. It holds no values, so that a large file costs little. */
export class ChangedSeries {
  /** The keys that have changed in any way. */
  readonly keys = new KeySets();
  /** The keys that a file has changed. */
  readonly sent = new KeySets();
  /** The keys in which a hidden observation has been written, or that have been hidden as a whole. */
  readonly hidden = new KeySets();
  /** The keys that have been given a restricting flag or AVAILABILITY. */
  readonly flagged = new KeySets();
  /** The keys in which a flag or AVAILABILITY has been relaxed. */
  readonly freed = new KeySets();
  /** The keys in which a flag or AVAILABILITY above the observation has changed, which touches all periods. */
  private readonly inAllPeriods = new KeySets();
  /** The periods whose observations have been written, by the label of the flow and the key. */
  private readonly periods = new Map<string, PeriodRange[]>();

  add({ origin, flow, keys }: ChangeBatch): void {
    for (const keyChange of keys) {
      if (!keyChange.change) continue;
      if (origin === 'sent') this.sent.add(flow.label, keyChange.key.text);
      this.addKey(flow, keyChange);
    }
  }

  /** Returns the positions of a table that have changed. */
  positionsIn(table: Table): TouchedPositions {
    const ranges = new Map<SeriesNode, readonly PeriodRange[]>();
    for (const node of table.nodes) {
      const own = this.inAllPeriods.covers(node)
        ? table.historyOf(node)?.periods.map(({ id }): PeriodRange => [id, id])
        : this.periods.get(`${node.flow.label} ${node.key.text}`);
      if (own) ranges.set(node, own);
    }
    return {
      has: ({ node, period }) => isInRanges(ranges.get(node) ?? [], period),
      *[Symbol.iterator](): Generator<Position> {
        for (const [node, own] of ranges) for (const period of periodsIn(own)) yield { node, period };
      },
    };
  }

  private addKey({ label, structure }: Flow, { key, stored, change }: KeyChange): void {
    const { attributes, observations } = change!;
    const accessBefore = accessLevelOf(structure, attributesOf(stored));
    const access = attributes ? accessLevelOf(structure, attributes) : accessBefore;
    this.keys.add(label, key.text);
    if (access > Confidentiality.free) this.hidden.add(label, key.text);
    if (access !== accessBefore) this.inAllPeriods.add(label, key.text);
    if (access > accessBefore) this.flagged.add(label, key.text);
    if (access < accessBefore) this.freed.add(label, key.text);
    if (observations.length === 0) return;

    const id = `${label} ${key.text}`;
    this.periods.set(id, [...(this.periods.get(id) ?? []), ...toRanges(observations)]);
    const isNewSeries = stored.observations.length + stored.deleted.length === 0;
    let last: Attributes | undefined;
    let level: Confidentiality = Confidentiality.free;
    for (const { period, attributes: own } of observations) {
      // Neighbouring observations mostly share their attributes.
      if (own !== last) {
        last = own;
        level = structure.flagLevelOf(own);
        if (level > Confidentiality.free) this.flagged.add(label, key.text);
        if (structure.confidentialityOf(own) > Confidentiality.free) this.hidden.add(label, key.text);
      }
      if (isNewSeries) continue;
      const earlier = observationAt(stored.observations, period) ?? observationAt(stored.deleted, period);
      if (earlier && earlier.attributes !== own && structure.flagLevelOf(earlier.attributes) > level)
        this.freed.add(label, key.text);
    }
  }
}

function accessLevelOf(structure: Structure, attributes: Attributes): Confidentiality {
  return strictestOf(structure.flagLevelOf(attributes), confidentialityOf(AVAILABILITY, attributes.get(AVAILABILITY)));
}
