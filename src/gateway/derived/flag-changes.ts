import { perAttributes, type Attributes } from '../../model/attributes.js';
import { attributesOf } from '../../model/block.js';
import type { SeriesRef } from '../../model/derivation.js';
import { Secrecy, secrecyOf } from '../../model/flags.js';
import type { Flow } from '../../model/flow.js';
import type { Period } from '../../model/period.js';
import { observationAt } from '../../model/series.js';
import type { Reflagging } from '../../rules/derive/hiding.js';
import type { Compared } from '../compare-stored.js';

/** Notes where a commit changes who may see an observation, in either direction: one hidden member fewer can expose the others. */
export class FlagChanges implements Reflagging {
  /** By flow and key: the ids of the periods, or all of them. */
  private readonly flows = new Map<string, { flow: Flow; keys: Map<string, Set<number> | 'all'> }>();
  private readonly exposed = new Set<string>();
  private readonly lowered = new Map<string, Secrecy>();
  private hasPartialKeys = false;

  see(flow: Flow, batch: readonly Omit<Compared, 'above'>[]): void {
    const { structure } = flow;
    const circleOf = perAttributes((attributes: Attributes) => structure.secrecyOf(attributes));
    for (const { key, stored, change } of batch) {
      // Nothing has been derived from a new series.
      if (!change || (!key.isPartial && stored.observations.length + stored.deleted.length === 0)) continue;
      const differs = ([id, code]: readonly [string, string]): boolean =>
        structure.protects(id) && secrecyOf(id, code) !== secrecyOf(id, attributesOf(stored).get(id));
      if ([...(change.attributes ?? [])].some(differs)) {
        this.keysOf(flow).set(key.text, 'all');
        this.hasPartialKeys ||= key.isPartial;
      }
      for (const { period, attributes } of change.observations) {
        const earlier = observationAt(stored.observations, period) ?? observationAt(stored.deleted, period);
        const was = earlier ? circleOf(earlier.attributes) : Secrecy.public;
        if (circleOf(attributes) !== was) this.add(flow, key.text, period);
        if (circleOf(attributes) < was) this.lowered.set(`${flow.label} ${key.text} ${period.id}`, was);
      }
    }
  }

  add(flow: Flow, key: string, period: Period): void {
    const keys = this.keysOf(flow);
    const periods = keys.get(key) ?? new Set();
    if (periods !== 'all') keys.set(key, periods.add(period.id));
  }

  expose(flow: Flow, key: string, period: Period): void {
    this.add(flow, key, period);
    this.exposed.add(`${flow.label} ${key} ${period.id}`);
  }

  isExposed({ flow, key }: SeriesRef, period: Period): boolean {
    return this.exposed.size > 0 && this.exposed.has(`${flow} ${key.text} ${period.id}`);
  }

  secrecyBefore({ flow, key }: SeriesRef, period: Period): Secrecy {
    return (this.lowered.size > 0 ? this.lowered.get(`${flow} ${key.text} ${period.id}`) : undefined) ?? Secrecy.public;
  }

  hasFlow(label: string): boolean {
    return this.flows.has(label);
  }

  /** In one period, or in any. */
  has({ flow: label, key }: SeriesRef, period?: Period): boolean {
    const { flow, keys } = this.flows.get(label) ?? {};
    const own = keys?.get(key.text);
    if (own && (!period || own === 'all' || own.has(period.id))) return true;
    return this.hasPartialKeys && (flow?.structure.partialKeysOf(key).some(({ text }) => keys!.has(text)) ?? false);
  }

  private keysOf(flow: Flow): Map<string, Set<number> | 'all'> {
    if (!this.flows.has(flow.label)) this.flows.set(flow.label, { flow, keys: new Map() });
    return this.flows.get(flow.label)!.keys;
  }
}
