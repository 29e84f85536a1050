/*
 * Lists the values that formulas, pending changes, findings and receipts show, and describes the reads among them that
 * are confidential. For example, the finding "A = F + K does not hold" shows three values. If one of them is flagged C,
 * the read is recorded under the key and the period of the finding.
 */
import { Key } from '../../model/data/key.js';
import { Period } from '../../model/data/period.js';
import type { Flow } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import type { Finding } from '../../model/transmissions/findings.js';
import { QUALITY_RULES, type QualityFinding } from '../../model/transmissions/quality-finding.js';
import type { Receipt } from '../../model/transmissions/receipt.js';
import type { DerivedValue } from '../derived/formula.js';
import type { Gateway } from '../gateway.js';
import type { PendingChange } from '../transmissions/pending-changes.js';
import type { Read } from './confidential-reads.js';
import { selectConfidential, type ShownValue } from './consumer-view.js';

/** The rules whose messages in a receipt quote a value. */
const QUOTING_RULES: readonly string[] = [
  ...QUALITY_RULES,
  'significant-revision',
  'note-required',
  'send-separately',
  'duplicate',
  'bad-value',
];

/** A shown value with the id of its flow. */
type ShownInFlow = ShownValue & { readonly flow: string };

/** One part of an answer that shows values, such as a finding. */
export interface Quote {
  /** The flow, key and period that the part is about. An entry in the audit trail names these. */
  readonly flow: string;
  readonly key?: string;
  readonly period?: string;
  /** What the part is, or belongs to, such as "finding 7". */
  readonly source: string;
  /** Returns the values that the part shows. Undefined says that they count as confidential without a look. */
  listValues(flows: readonly Flow[]): readonly ShownInFlow[] | undefined;
}

/** Returns the one quote of a formula, which shows its result and its inputs. */
export function quoteFormula(derived: DerivedValue): Quote[] {
  const { flow, key, period, inputs } = derived;
  const listValues = (): ShownInFlow[] =>
    [derived, ...inputs].flatMap((operand) => toShownValue(operand, operand.value));
  return [{ flow, key, period, source: 'formula', listValues }];
}

/** Returns a quote for each change that a held transmission would make to an observation. */
export function quoteChanges(id: number, changes: readonly PendingChange[]): Quote[] {
  return changes.flatMap(({ flow, key, period, oldValue, newValue }): Quote | [] => {
    if (period === null || (oldValue ?? newValue) === null) return [];
    const listValues = (): ShownInFlow[] =>
      [oldValue, newValue].flatMap((value) => toShownValue({ flow, key, period }, value));
    return { flow, key, period, source: `changes of transmission ${id}`, listValues };
  });
}

/** Returns a quote for each quality finding. The message of a plausibility check also has the value before. */
export function quoteFindings(findings: readonly QualityFinding[]): Quote[] {
  return findings.map(({ id, rule, flow, key, period, terms }) => ({
    flow,
    key,
    period,
    source: `finding ${id}`,
    listValues: () => [
      ...terms.flatMap((term) => toShownValue({ flow, key: term.key, period }, term.value)),
      ...(rule === 'linear' ? [] : [{ flow, key, period: Period.parse(period)!, isBefore: true }]),
    ],
  }));
}

/**
 * Returns a quote for each finding of a receipt whose message has a value. No consumer may see the values of a file
 * that is not accepted. But they do not count if `isAnswerToFile`, because the caller has sent them in this very
 * request.
 */
export function quoteReceipt(receipt: Receipt, { isAnswerToFile = false } = {}): Quote[] {
  const source = receipt.id === undefined ? 'receipt of a dry run' : `receipt ${receipt.id}`;
  const hasUnstoredValues = receipt.status !== 'accepted' && !isAnswerToFile;
  return receipt.findings
    .filter(({ rule }) => QUOTING_RULES.includes(rule))
    .map((finding) => ({
      flow: receipt.flows.join('+'),
      key: finding.key,
      period: finding.period,
      source,
      listValues: (flows) => {
        if (hasUnstoredValues) return undefined;
        const ofReceipt = flows.filter(({ identity }) => receipt.flows.includes(identity.id));
        return ofReceipt.flatMap((flow) => listStoredValues(flow, finding));
      },
    }));
}

/** Returns the reads of those quotes that show a value which consumers may not see. */
export async function checkQuotes(gateway: Gateway, quotes: readonly Quote[]): Promise<Read[]> {
  const { flows } = (await gateway.snapshot()).catalogue;
  const confidential = new Set<Quote>();
  const values = quotes.flatMap((quote) => {
    const listed = quote.listValues(flows);
    if (!listed) confidential.add(quote);
    return listed?.map((value) => ({ ...value, quote })) ?? [];
  });
  for (const [id, ofFlow] of groupBy(values, ({ flow }) => flow))
    for (const { quote } of await selectConfidential(gateway, { id }, ofFlow)) confidential.add(quote);
  return describeQuotes(quotes.filter((quote) => confidential.has(quote)));
}

/** Describes some quotes as one read for each flow, with all their keys and the range of their periods. */
export function describeQuotes(quotes: readonly Quote[]): Read[] {
  return [...groupBy(quotes, ({ flow }) => flow)].map(([flow, ofFlow]) => {
    const listDistinct = (field: 'key' | 'period' | 'source'): string[] => [
      ...new Set(ofFlow.flatMap((quote) => quote[field] ?? [])),
    ];
    const periods = listDistinct('period').sort();
    const range = periods.length > 1 ? [`from ${periods[0]} to ${periods.at(-1)}`] : periods;
    return {
      flow,
      key: listDistinct('key').join(',') || undefined,
      detail: [...listDistinct('source'), ...range].join(', '),
    };
  });
}

/** A missing value shows nothing. */
function toShownValue(
  { flow, key, period }: { flow: string; key: string; period: string },
  value: number | null,
): ShownInFlow[] {
  return value === null ? [] : [{ flow, key, period: Period.parse(period)!, value }];
}

/** Lists the stored observations whose values the message of a receipt's finding may have. */
function listStoredValues(flow: Flow, { rule, message, ...place }: Finding): ShownInFlow[] {
  const key = place.key === undefined ? undefined : Key.parse(place.key);
  const period = place.period === undefined ? undefined : Period.parse(place.period);
  // The messages of `duplicate` and `bad-value` quote only the file.
  if (!period || key?.codes.length !== flow.structure.dimensions.length || rule === 'duplicate' || rule === 'bad-value')
    return [];
  const own = { flow: flow.identity.id, key: key.text, period };
  if (rule === 'outlier' || rule === 'implausible') return [own, { ...own, isBefore: true }];
  // A receipt names only the first term of an equation. Its message starts with the equation, which gives the others.
  const equation = flow.family?.checks.equations.find(
    ({ text }) => rule === 'linear' && message.startsWith(`${text} does`),
  );
  if (!equation) return [own];
  return equation.terms.map(({ codes }) => ({
    ...own,
    key: key.codes.map((code, position) => codes[equation.over.indexOf(position)] ?? code).join('.'),
  }));
}
