import type { Block } from '../../model/block.js';
import { makerOf, type Derivation } from '../../model/derivation.js';
import { Key } from '../../model/key.js';
import { isDerived, type Provenance, type Seal } from '../../model/provenance.js';
import { observationAt } from '../../model/series.js';
import { reflag } from '../../rules/derive/hiding.js';
import { recipeFor } from '../../rules/derive/recipes.js';
import { batches } from '../../store/batches.js';
import type { Tables } from '../../store/store.js';
import type { Gateway } from '../gateway.js';
import type { FlagChanges } from './flag-changes.js';
import { Shelf } from './shelf.js';

const SERIES_AT_A_TIME = 50;

/** Adds to a commit the stricter flags of all that was derived, in any flow, from observations whose flags it changes. A flow that it has `compiled` has them already. */
export async function hideDerived(
  gateway: Gateway,
  tables: Tables,
  commitId: number,
  changes: FlagChanges,
  compiled?: string,
): Promise<void> {
  for (const derivation of gateway.shipped.derivations) {
    const { result, inputs } = derivation;
    if (result.flow === compiled || ![result, ...inputs].some(({ flow }) => changes.hasFlow(flow))) continue;
    const shelf = new Shelf(tables.blocks, (await gateway.snapshot(tables)).catalogue.flows, commitId, true);
    await hideResults(derivation, shelf, tables, commitId, changes);
  }
}

async function hideResults(
  derivation: Derivation,
  shelf: Shelf,
  tables: Tables,
  commitId: number,
  changes: FlagChanges,
): Promise<void> {
  const flow = shelf.flow(derivation.result.flow);
  const affected = [...(await tables.derived.of(flow.label))].flatMap(([text, provenance]) => {
    const series = { flow: flow.label, key: Key.parse(text) };
    if (makerOf(flow.family!.derivations, series.key) !== derivation) return [];
    const recipe = recipeFor(derivation, series);
    return [series, ...recipe.inputs].some((one) => changes.has(one)) ? { ...series, recipe, provenance } : [];
  });
  for (const some of batches(affected, SERIES_AT_A_TIME)) {
    await shelf.load(some.flatMap((series) => [series, ...series.recipe.inputs]));
    const [additions, sealed] = [new Map<string, Block>(), new Map<string, Provenance>()];
    for (const series of some) {
      const { exists, deleted } = shelf.state(series);
      // What has been deleted still has its vintages.
      const isGone = ({ period }: Block['deleted'][number]): boolean => observationAt(deleted, period) !== undefined;
      const observations = shelf
        .track(series)
        .observations.filter((one) => isGone(one) || isDerived(series.provenance, one.period));
      const { raised, exposed } = reflag({ ...series, structure: flow.structure, observations }, shelf.track, changes);
      if (raised.length > 0) {
        const seals = raised.map(({ period, attributes }): Seal => [
          period.id,
          commitId,
          flow.structure.secrecyOf(attributes),
        ]);
        additions.set(series.key.text, {
          exists,
          observations: raised.filter((one) => !isGone(one)),
          deleted: raised.filter(isGone),
        });
        sealed.set(series.key.text, { ...series.provenance, seals: [...(series.provenance.seals ?? []), ...seals] });
      }
      for (const { period } of raised) changes.add(flow, series.key.text, period);
      for (const period of exposed) changes.expose(flow, series.key.text, period);
    }
    await tables.blocks.amend(flow.label, commitId, additions);
    await tables.derived.save(flow.label, sealed);
    shelf.clear();
  }
}
