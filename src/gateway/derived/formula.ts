/*
 * Shows a compiler how a derived value came about. For example, for a transactions value it gives the formula, and the
 * two stocks and the adjustments that went into it. The inputs are read as they stood at the last compilation, so they
 * explain the stored value even if they have been revised since.
 */
import { requireCompiler, type Caller } from '../../model/access/caller.js';
import { Key } from '../../model/data/key.js';
import { periodsIn } from '../../model/data/period-ranges.js';
import type { Period } from '../../model/data/period.js';
import { GatewayError } from '../../model/errors.js';
import { findDerivation } from '../../model/families/derivation.js';
import type { Flow } from '../../model/families/flow.js';
import { ID_PATTERN } from '../../model/structures/identity.js';
import { quote } from '../../model/text.js';
import { isDerived } from '../../model/vintages/provenance.js';
import { methodFor } from '../../rules/derive/method-for.js';
import type { Operand } from '../../rules/derive/method.js';
import { findFamilyFlow } from '../../rules/validation/find-flow.js';
import type { Gateway } from '../gateway.js';
import { InputCache } from './input-cache.js';

/**
 * An observation that a formula uses or gives. If `value` is null and `attributes` is not, the value is missing.
 * If both are null, the series has no observation for the period.
 */
export interface FormulaValue {
  readonly flow: string;
  readonly key: string;
  readonly period: string;
  readonly value: number | null;
  readonly attributes: Record<string, string> | null;
}

/** A derived observation with its formula and its inputs. */
export interface DerivedValue extends FormulaValue {
  readonly formula: string;
  /** The time of the series' last compilation. The result and all inputs are shown as they stood then. */
  readonly compiledAt: string;
  /** The observations that went into the result, each with the name that the formula uses for it. */
  readonly inputs: readonly (FormulaValue & { readonly name: string })[];
}

/** Lists the periods in which a series' value is derived, which leaves out overrides and other reported values. */
export async function listDerivedPeriods(
  gateway: Gateway,
  caller: Caller,
  flowName: string,
  key: string,
): Promise<string[]> {
  requireCompiler(caller, 'see which values are derived');
  const flow = findFamilyFlow((await gateway.snapshot()).catalogue.flows, flowName);
  const [provenance] = (await gateway.store.read.derived.of(flow.label, [parseSeriesKey(flow, key).text])).values();
  return provenance ? [...periodsIn(provenance.runs)].map(({ text }) => text) : [];
}

/** Returns a derived value with its formula and inputs. Throws if the series has no derived value for the period. */
export async function explainDerivedValue(
  gateway: Gateway,
  caller: Caller,
  query: { flow: string; key: string; period: Period },
): Promise<DerivedValue> {
  requireCompiler(caller, 'see the inputs of a derived value');
  const tables = gateway.store.read;
  const { period } = query;
  const { catalogue } = await gateway.snapshot();
  const flow = findFamilyFlow(catalogue.flows, query.flow);
  const series = { flow: flow.label, key: parseSeriesKey(flow, query.key) };
  const provenance = (await tables.derived.of(flow.label, [series.key.text])).get(series.key.text);
  const derivation =
    provenance &&
    flow.structure.frequencyOf(series.key) === period.frequency &&
    findDerivation(flow.family!.derivations, series.key);
  if (!derivation || !isDerived(provenance, period))
    throw new GatewayError(
      'not-found',
      `${quote(query.key)} has no derived value for ${period.text}: it has none, or an override.`,
    );

  const { commitId } = provenance;
  const method = methodFor(derivation, series);
  const cache = new InputCache(tables.blocks, catalogue.flows, commitId);
  await cache.load([series, ...method.inputs]);
  const readValue = (operand: Omit<Operand, 'name'>): FormulaValue => {
    const observation = cache.lookUp(operand).at(operand.period);
    const { identity, structure } = cache.flow(operand.flow);
    return {
      flow: identity.id,
      key: operand.key.text,
      period: operand.period.text,
      value: !observation || Number.isNaN(observation.value) ? null : observation.value,
      attributes: observation ? Object.fromEntries(structure.withMarkAsFlag(observation.attributes)) : null,
    };
  };
  const { text, operands } = method.formulaAt(period, cache.lookUp, provenance);
  return {
    ...readValue({ ...series, period }),
    formula: text,
    compiledAt: (await tables.ledger.commitTimes(commitId - 1, commitId)).get(commitId)!.toISOString(),
    inputs: operands
      .filter(({ isUnused }) => !isUnused)
      .map((operand) => ({ name: operand.name, ...readValue(operand) })),
  };
}

/** Parses the key of one series. The flow's id may stand in front of the key, as the ECB writes it. */
function parseSeriesKey({ identity, structure: { dimensions } }: Flow, text: string): Key {
  const parts = text.split('.');
  const codes = parts.length > dimensions.length && parts[0] === identity.id ? parts.slice(1) : parts;
  if (codes.length === dimensions.length && codes.every((code) => ID_PATTERN.test(code))) return new Key(codes);
  throw new GatewayError(
    'invalid',
    `${quote(text)} is not the key of one series. Give ${dimensions.length} codes, joined by dots.`,
  );
}
