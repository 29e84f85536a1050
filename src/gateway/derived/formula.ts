import { findDerivation } from '../../model/families/derivation.js';
import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { ID } from '../../model/structures/identity.js';
import { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import { isDerived } from '../../model/vintages/provenance.js';
import { periodsIn } from '../../model/data/period-ranges.js';
import { requireCompiler, type Caller } from '../../model/access/caller.js';
import { quote } from '../../model/text.js';
import type { Operand } from '../../rules/derive/method.js';
import { methodFor } from '../../rules/derive/method-for.js';
import type { Gateway } from '../gateway.js';
import { familyFlow } from '../../rules/validation/find-flow.js';
import { InputCache } from './input-cache.js';

/** An observation in a formula. Null is a missing value or, with null attributes, no observation. */
export interface FormulaValue {
  readonly flow: string;
  readonly key: string;
  readonly period: string;
  readonly value: number | null;
  readonly attributes: Record<string, string> | null;
}

export interface Derived extends FormulaValue {
  readonly formula: string;
  /** The time of the last compilation. All figures are as they stood then. */
  readonly compiledAt: string;
  readonly inputs: readonly (FormulaValue & { readonly name: string })[];
}

/** The periods in which a series has a derived value, and no loaded one. */
export async function listDerived(gateway: Gateway, caller: Caller, name: string, key: string): Promise<string[]> {
  requireCompiler(caller, 'see which values are derived');
  const flow = familyFlow((await gateway.snapshot()).catalogue.flows, name);
  const [provenance] = (await gateway.store.read.derived.of(flow.label, [keyIn(flow, key).text])).values();
  return provenance ? [...periodsIn(provenance.runs)].map(({ text }) => text) : [];
}

/** How a derived value came about. */
export async function formulaOf(
  gateway: Gateway,
  caller: Caller,
  query: { flow: string; key: string; period: Period },
): Promise<Derived> {
  requireCompiler(caller, 'see the inputs of a derived value');
  const [tables, { period }, { catalogue }] = [gateway.store.read, query, await gateway.snapshot()];
  const flow = familyFlow(catalogue.flows, query.flow);
  const series = { flow: flow.label, key: keyIn(flow, query.key) };
  const provenance = (await tables.derived.of(flow.label, [series.key.text])).get(series.key.text);
  const derivation =
    provenance &&
    flow.structure.frequencyOf(series.key) === period.frequency &&
    findDerivation(flow.family!.derivations, series.key);
  if (!derivation || !isDerived(provenance, period))
    throw new GatewayError(
      'not-found',
      `${quote(query.key)} has no derived value for ${period.text}: it has none, or a loaded one.`,
    );

  const { commitId } = provenance;
  const [recipe, cache] = [methodFor(derivation, series), new InputCache(tables.blocks, catalogue.flows, commitId)];
  await cache.load([series, ...recipe.inputs]);
  const figureOf = (operand: Omit<Operand, 'name'>): FormulaValue => {
    const observation = cache.track(operand).at(operand.period);
    return {
      flow: cache.flow(operand.flow).identity.id,
      key: operand.key.text,
      period: operand.period.text,
      value: !observation || Number.isNaN(observation.value) ? null : observation.value,
      attributes: observation ? Object.fromEntries(observation.attributes) : null,
    };
  };
  const { text, operands } = recipe.formulaAt(period, cache.track, provenance);
  return {
    ...figureOf({ ...series, period }),
    formula: text,
    compiledAt: (await tables.ledger.times(commitId - 1, commitId)).get(commitId)!.toISOString(),
    inputs: operands
      .filter(({ isUnused: isSpare }) => !isSpare)
      .map((operand) => ({ name: operand.name, ...figureOf(operand) })),
  };
}

/** With the flow in front, or without. */
function keyIn({ identity, structure: { dimensions } }: Flow, text: string): Key {
  const parts = text.split('.');
  const codes = parts.length > dimensions.length && parts[0] === identity.id ? parts.slice(1) : parts;
  if (codes.length === dimensions.length && codes.every((code) => ID.test(code))) return new Key(codes);
  throw new GatewayError(
    'invalid',
    `${quote(text)} is not the key of one series. Give ${dimensions.length} codes, joined by dots.`,
  );
}
