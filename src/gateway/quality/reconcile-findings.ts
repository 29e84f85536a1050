import type { Place } from '../../model/transmissions/findings.js';
import { groupBy } from '../../model/group-by.js';
import type { Key } from '../../model/data/key.js';
import { isDerived } from '../../model/vintages/provenance.js';
import type { QualityFinding } from '../../model/transmissions/quality-finding.js';
import type { SentDataflow } from '../../model/transmissions/transmission.js';
import { RELATIVE_CHECKS } from '../../rules/quality/plausibility.js';
import type { CheckFailure } from '../../rules/quality/check-failure.js';
import type { TransmissionContext } from '../../rules/revisions/context.js';
import type { ProvenanceTable } from '../../store/derived-series.js';
import type { NewFinding, QualityFindings } from '../../store/quality-findings.js';
import type { Tables } from '../../store/store.js';
import type { BlockReader } from '../series/block-reader.js';
import type { Overrides } from '../derived/overrides.js';
import type { CheckRunner } from './run-checks.js';

/** In place of an area, for a finding that rests on several. No reporter has it. */
const SEVERAL_AREAS = '+';

/** What the checks read: the store, or nothing at all where a file is only validated. */
export interface CheckedStore {
  readonly blocks: BlockReader;
  readonly findings: Pick<QualityFindings, 'activeFindings'>;
  readonly derived: Pick<ProvenanceTable, 'of'>;
}

/** Sets what the checks suspect against the findings that stand: what goes into the receipt, what opens, and what closes. */
export class FindingReconciler {
  private readonly opened: CheckFailure[] = [];
  private readonly closed = { corrected: [] as number[], replaced: [] as number[] };
  private readonly lines = new Map<string, Map<number | undefined, number>>();

  constructor(
    private readonly sent: SentDataflow,
    private readonly context: TransmissionContext,
  ) {}

  async assess(store: CheckedStore, runner: CheckRunner, overrides: Overrides): Promise<void> {
    const standing = groupBy(await store.findings.activeFindings(this.sent.flow.label), ({ subject }) => subject);
    for (const failure of await this.ofLoadedValues(store, runner.failures, overrides)) {
      const [subject, terms] = [findingKeyOf(failure), JSON.stringify(termsOf(failure))];
      const earlier = standing.get(subject) ?? [];
      standing.delete(subject);
      const [same, open] = [
        earlier.find((one) => one.terms === terms),
        earlier.find(({ status }) => status === 'open'),
      ];
      // Correcting the first of two wrong values moves the jump, or the turn of the stock, to the second.
      const prior = { ...failure, period: failure.period.previous };
      const hasMoved =
        RELATIVE_CHECKS.includes(failure.check) &&
        RELATIVE_CHECKS.some((check) =>
          standing.get(findingKeyOf({ ...prior, check }))?.some(({ status }) => status === 'open'),
        );
      const line = this.lineOf(failure) ?? (hasMoved ? this.lineOf(prior) : undefined);
      const place = line === undefined ? undefined : { line, key: failure.terms[0]!.key, period: failure.period };
      if (open && open !== same) this.closed.replaced.push(open.id);
      if (!same && (place ?? open)) this.opened.push(failure);
      if (place && same?.status !== 'accepted') this.report(failure, place);
    }
    for (const { id, status, subject } of [...standing.values()].flat()) {
      const [, key, ...check] = subject.split(' ');
      if (status === 'open' && runner.covers(check.join(' '), key!)) this.closed.corrected.push(id);
    }
  }

  /** In the transaction of the commit. */
  async save({ findings }: Tables, transmission: number, at: Date): Promise<void> {
    const { label, identity } = this.sent.flow;
    await findings.close(this.closed.corrected, 'corrected');
    await findings.close(this.closed.replaced, 'replaced');
    await findings.open(
      this.opened.map((failure): NewFinding => {
        const [{ rule, period, message }, area, terms] = [failure, this.areaOf(failure), termsOf(failure)];
        const finding = {
          rule,
          flow: identity.id,
          area: area === '' || area === SEVERAL_AREAS ? null : area,
          key: terms[0]!.key,
          period: period.text,
          message,
          terms,
          transmission,
          foundAt: at.toISOString(),
          explanation: null,
          acceptance: null,
        };
        return { flow: label, area, subject: findingKeyOf(failure), finding };
      }),
    );
  }

  /** A derived value has the rounding of all its inputs, and those have been checked. */
  private async ofLoadedValues(
    { derived }: CheckedStore,
    failures: readonly CheckFailure[],
    overrides: Overrides,
  ): Promise<CheckFailure[]> {
    const keys = new Set(failures.flatMap(({ terms }) => terms.map(({ key }) => key.text)));
    const provenances = overrides.appliedTo(await derived.of(this.sent.flow.label, [...keys]));
    return failures.filter(
      ({ terms, period }) => !terms.some(({ key }) => isDerived(provenances.get(key.text), period)),
    );
  }

  private report(failure: CheckFailure, place: Place): void {
    const { sender, findings } = this.context;
    const isReporter = sender.role === 'reporter';
    if (isReporter && this.areaOf(failure) === SEVERAL_AREAS) return;
    findings.add(isReporter ? failure.severity : 'warning', failure.rule, place, failure.message);
  }

  /** The line of the first term that the file has for the period. Undefined if it has none. */
  private lineOf({ terms, period }: CheckFailure): number | undefined {
    return terms.map(({ key }) => this.linesOf(key).get(period.id)).find((one) => one !== undefined);
  }

  private linesOf({ text }: Key): Map<number | undefined, number> {
    if (!this.lines.has(text))
      this.lines.set(
        text,
        new Map(
          this.sent.keys
            .get(text)
            ?.rows.unpack()
            .map(({ period, line }) => [period?.id, line]),
        ),
      );
    return this.lines.get(text)!;
  }

  private areaOf({ terms }: CheckFailure): string {
    const [area = '', another] = new Set(terms.map(({ key }) => this.sent.flow.structure.areaOf(key)));
    return another === undefined ? area : SEVERAL_AREAS;
  }
}

function findingKeyOf({ period, terms, check }: CheckFailure): string {
  return `${period.text} ${terms[0]!.key.text} ${check}`;
}

function termsOf({ terms }: CheckFailure): QualityFinding['terms'] {
  return terms.map(({ key, value }) => ({ key: key.text, value: Number.isNaN(value) ? null : value }));
}
