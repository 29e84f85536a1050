/*
 * Compares the checks that fail now with the quality findings that are open or accepted. It decides which failures go
 * into the receipt, which findings are opened, and which are closed.
 *
 * For example, a finding is open because March's parts add up to 990 and the total is 1000. If a file makes the parts
 * add up to 1000, the finding is closed as corrected. If they now add up to 995, it is closed as replaced, and a new
 * one is opened. If the file sends the same values again, the finding stays open, and the receipt repeats the warning.
 */
import type { Caller } from '../../model/access/caller.js';
import type { Key } from '../../model/data/key.js';
import { groupBy } from '../../model/group-by.js';
import type { FindingLocation, Findings } from '../../model/transmissions/findings.js';
import { SEVERAL_AREAS, type QualityFinding } from '../../model/transmissions/quality-finding.js';
import type { SentDataflow } from '../../model/transmissions/transmission.js';
import type { CheckFailure } from '../../rules/quality/check-failure.js';
import { RELATIVE_CHECKS } from '../../rules/quality/plausibility.js';
import type { ActiveFinding, NewFinding } from '../../store/quality-findings.js';
import type { Tables } from '../../store/store.js';
import type { CheckRunner } from './run-checks.js';

/** Reconciles the findings of one flow of a file. */
export class FindingReconciler {
  private readonly toOpen: CheckFailure[] = [];
  private readonly correctedIds: number[] = [];
  private readonly replacedIds: number[] = [];
  /** The file's line numbers, by series key and period id. */
  private readonly lines = new Map<string, Map<number | undefined, number>>();

  constructor(
    private readonly sent: SentDataflow,
    private readonly sender: Caller,
  ) {}

  /** Adds the failures that concern the file's own rows to `findings`, and notes what `save` has to open and close. */
  reconcile(
    failures: readonly CheckFailure[],
    active: readonly ActiveFinding[],
    runner: Pick<CheckRunner, 'hasChecked'>,
    findings: Findings,
  ): void {
    const unmatched = groupBy(active, ({ findingKey }) => findingKey);
    for (const failure of failures) {
      const findingKey = findingKeyOf(failure);
      const earlier = unmatched.get(findingKey) ?? [];
      unmatched.delete(findingKey);
      const terms = JSON.stringify(termsOf(failure));
      const withSameValues = earlier.find((finding) => finding.terms === terms);
      const open = earlier.find(({ status }) => status === 'open');
      const place = this.findPlace(failure, unmatched);

      if (open && open !== withSameValues) this.replacedIds.push(open.id);
      if (!withSameValues && (place ?? open)) this.toOpen.push(failure);
      if (place && withSameValues?.status !== 'accepted') this.report(failure, place, findings);
    }
    for (const { id, status, findingKey } of [...unmatched.values()].flat()) {
      const [, key, ...check] = findingKey.split(' ');
      if (status === 'open' && runner.hasChecked(check.join(' '), key!)) this.correctedIds.push(id);
    }
  }

  /** Opens and closes the findings, inside the transaction of the commit. */
  async save({ findings }: Tables, transmission: number, now: Date): Promise<void> {
    const { label, identity } = this.sent.flow;
    await findings.close(this.correctedIds, 'corrected');
    await findings.close(this.replacedIds, 'replaced');
    await findings.open(
      this.toOpen.map((failure): NewFinding => {
        const area = this.areaOf(failure);
        const terms = termsOf(failure);
        const finding = {
          rule: failure.rule,
          flow: identity.id,
          area: area === '' || area === SEVERAL_AREAS ? null : area,
          key: terms[0]!.key,
          period: failure.period.text,
          message: failure.message,
          terms,
          transmission,
          foundAt: now.toISOString(),
          explanation: null,
          acceptance: null,
        };
        return { flow: label, area, findingKey: findingKeyOf(failure), finding };
      }),
    );
  }

  /**
   * Finds the row of the file that causes a failure, if there is one. That is normally a row for the same period. But
   * if two values in a row were wrong and the file corrects only the first, the outlier or the change of sign moves on
   * to the second. The cause is then the row for the period before.
   */
  private findPlace(
    failure: CheckFailure,
    active: ReadonlyMap<string, readonly ActiveFinding[]>,
  ): FindingLocation | undefined {
    const periodBefore = { ...failure, period: failure.period.previous };
    const wasOpen = (check: string): boolean =>
      active.get(findingKeyOf({ ...periodBefore, check }))?.some(({ status }) => status === 'open') === true;
    const hasMoved = RELATIVE_CHECKS.includes(failure.check) && RELATIVE_CHECKS.some(wasOpen);
    const line = this.lineOf(failure) ?? (hasMoved ? this.lineOf(periodBefore) : undefined);
    return line === undefined ? undefined : { line, key: failure.terms[0]!.key, period: failure.period };
  }

  /**
   * A reporter is not told of a failure that involves other areas' values. For a compiler, every failure is a warning.
   */
  private report(failure: CheckFailure, place: FindingLocation, findings: Findings): void {
    const isReporter = this.sender.role === 'reporter';
    if (isReporter && this.areaOf(failure) === SEVERAL_AREAS) return;
    findings.add(isReporter ? failure.severity : 'warning', failure.rule, place, failure.message);
  }

  /** Returns the line of the first term that the file has for the failure's period, if it has any. */
  private lineOf({ terms, period }: CheckFailure): number | undefined {
    return terms.map(({ key }) => this.linesOf(key).get(period.id)).find((line) => line !== undefined);
  }

  private linesOf({ text }: Key): Map<number | undefined, number> {
    if (!this.lines.has(text)) {
      const rows = this.sent.keys.get(text)?.rows.unpack() ?? [];
      this.lines.set(text, new Map(rows.map(({ period, line }) => [period?.id, line])));
    }
    return this.lines.get(text)!;
  }

  private areaOf({ terms }: CheckFailure): string {
    const [area = '', otherArea] = new Set(terms.map(({ key }) => this.sent.flow.structure.areaOf(key)));
    return otherArea === undefined ? area : SEVERAL_AREAS;
  }
}

/** Identifies a finding across transmissions, by its period, the key of its first term, and its check. */
function findingKeyOf({ period, terms, check }: CheckFailure): string {
  return `${period.text} ${terms[0]!.key.text} ${check}`;
}

function termsOf({ terms }: CheckFailure): QualityFinding['terms'] {
  return terms.map(({ key, value }) => ({ key: key.text, value: Number.isNaN(value) ? null : value }));
}
