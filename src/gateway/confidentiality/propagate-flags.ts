import type { Block } from '../../model/vintages/block.js';
import { findDerivation, type Derivation } from '../../model/families/derivation.js';
import type { Flow } from '../../model/families/flow.js';
import { Key } from '../../model/data/key.js';
import { addVintageLocks, type Provenance, type VintageLock } from '../../model/vintages/provenance.js';
import { tightenDerivedFlags } from '../../rules/derive/flags/current-values.js';
import { methodFor } from '../../rules/derive/method-for.js';
import { affectedPeriods, pastVintageChanges } from '../../rules/derive/flags/past-vintages.js';
import { batches } from '../../store/batches.js';
import type { Tables } from '../../store/store.js';
import type { Gateway } from '../gateway.js';
import type { FlagChanges } from './flag-changes.js';
import { InputCache } from '../derived/input-cache.js';

const SERIES_AT_A_TIME = 20;

/** Adds to a commit the stricter flags of all that was derived, in any flow, from observations whose flags it changes. A flow that it has `compiled` has them already. */
export async function propagateFlags(
  gateway: Gateway,
  tables: Tables,
  commitId: number,
  changes: FlagChanges,
  compiled?: string,
): Promise<void> {
  for (const derivation of gateway.definitions.derivations) {
    const { result, inputs } = derivation;
    if (result.flow === compiled || ![result, ...inputs].some(({ flow }) => changes.hasFlow(flow))) continue;
    await hideResults(derivation, (await gateway.snapshot(tables)).catalogue.flows, tables, commitId, changes);
  }
}

async function hideResults(
  derivation: Derivation,
  flows: readonly Flow[],
  tables: Tables,
  commitId: number,
  changes: FlagChanges,
): Promise<void> {
  const now = new InputCache(tables.blocks, flows, commitId, true);
  const flow = now.flow(derivation.result.flow);
  const affected = [...(await tables.derived.of(flow.label))].flatMap(([text, provenance]) => {
    const series = { flow: flow.label, key: Key.parse(text) };
    if (findDerivation(flow.family!.derivations, series.key) !== derivation) return [];
    const recipe = methodFor(derivation, series);
    return [series, ...recipe.inputs].some((one) => changes.has(one)) ? { ...series, recipe, provenance } : [];
  });
  if (affected.length === 0) return;
  // A compilation renews the provenance of all series of its flow.
  const then = new InputCache(tables.blocks, flows, affected[0]!.provenance.commitId);
  for (const some of batches(affected, SERIES_AT_A_TIME)) {
    const needed = some.flatMap((series) => [series, ...series.recipe.inputs]);
    await now.load(needed);
    await then.load(needed);
    const logOf = await tables.blocks.logs(
      flow.label,
      some.map(({ key }) => key.text),
    );
    const [additions, sealed] = [new Map<string, Block>(), new Map<string, Provenance>()];
    for (const series of some) {
      const { text } = series.key;
      const reached = affectedPeriods(series, changes);
      const past = pastVintageChanges(series, reached, logOf(text));
      for (const [period, shift] of past) changes.add(series, period, shift);
      const raised = tightenDerivedFlags(
        series,
        [...reached.keys()],
        flow.structure,
        { current: now.track, atCompilation: then.track },
        changes,
      );
      if (raised.length > 0) additions.set(text, { exists: true, observations: raised, deleted: [] });
      const seals = [
        ...past
          .filter(([, shift]) => shift.tightenedTo)
          .map(([{ id }, shift]): VintageLock => [id, shift.beforeCommit, shift.tightenedTo]),
        ...raised.map(({ period, attributes }): VintageLock => [
          period.id,
          commitId,
          flow.structure.confidentialityOf(attributes),
        ]),
      ];
      if (seals.length > 0) sealed.set(text, addVintageLocks(series.provenance, seals));
    }
    await tables.blocks.amend(flow.label, commitId, additions);
    await tables.derived.save(flow.label, sealed);
    for (const cache of [now, then]) cache.clear();
  }
}
