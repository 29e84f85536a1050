import type { AccompanyingData, Family } from '../../model/families/family.js';
import type { Place } from '../../model/transmissions/findings.js';
import type { Flow } from '../../model/families/flow.js';
import type { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import type { Change } from '../../model/transmissions/receipt.js';
import { formatValue } from '../../model/data/value.js';
import type { RecentPeriods } from './classify.js';
import type { PolicyContext, TransmissionContext } from './context.js';

/** What a transmission does to one observation. */
export interface Revision extends Place {
  readonly key: Key;
  readonly period: Period;
  readonly change: Change;
  readonly before: number | undefined;
  readonly after: number | undefined;
  /** Whether an OBS_COM was sent with it. */
  readonly commented: boolean;
}

interface RecentChange {
  readonly isNew: boolean;
  readonly period: Period;
  readonly which: 'current' | 'previous';
}

/** The warnings that are given on arrival only, and that a held transmission keeps when it is released. */
export const POLICY_WARNINGS = ['late', 'significant-revision'];

/** Watches a reporter's changes to one flow, and then applies the family's revision policy to them. */
export class RevisionPolicy {
  private readonly extraordinary: Revision[] = [];
  private readonly recent = new Map<string, RecentChange>();

  constructor(
    private readonly flow: Flow,
    private readonly family: Family,
    private readonly context: TransmissionContext,
    private readonly policyContext: PolicyContext,
  ) {}

  observe(revision: Revision, { current, previous }: RecentPeriods): void {
    const { change, period } = revision;
    if (!period.isBefore(previous) && !current.isBefore(period)) {
      const which = period.equals(current) ? 'current' : 'previous';
      this.recent.set(`${period.text} ${change}`, { isNew: change === 'new', period, which });
      if (change === 'new') this.checkDeadline(revision);
    } else if (change === 'extraordinary' || (change === 'deleted' && period.isBefore(previous))) {
      this.extraordinary.push(revision);
    }
    if (change === 'ordinary' || change === 'extraordinary') this.checkSignificance(revision);
  }

  decide(): void {
    if (this.extraordinary.length === 0) return;
    const { flow, policyContext, context } = this;
    const frequencies = new Set(this.extraordinary.map(({ period }) => period.frequency));
    const cycles = [...frequencies].flatMap((frequency) =>
      policyContext.calendar.cyclesAt(flow, frequency, context.receivedAt),
    );
    const row = this.family.policy.find(
      (one) => (!one.with || this.isAccompaniedBy(one.with)) && (!one.during || cycles.length > 0),
    )!;
    const unexplained = this.extraordinary.filter((revision) => !this.isExplained(revision));
    const outcome = unexplained.length > 0 ? row.withoutNote : row.withNote;
    if (outcome === 'accept') return;
    if (outcome === 'hold-for-approval') policyContext.waits.push({ until: 'approval', flow: flow.label });
    else if (outcome === 'hold-for-cycle') {
      for (const { period } of cycles)
        policyContext.waits.push({ until: 'cycle-end', flow: flow.label, period: period.text });
    } else {
      for (const revision of outcome === 'note-required' ? unexplained : this.extraordinary) {
        context.findings.error(outcome, revision, () => `${describe(revision)} ${ADVICE[outcome]}`);
      }
    }
  }

  private isAccompaniedBy({ change, periods, frequency, endsInMonth }: AccompanyingData): boolean {
    return [...this.recent.values()]
      .filter(({ isNew, which }) => (change === 'any' || isNew) && periods.includes(which))
      .some(
        ({ period }) =>
          (frequency ?? period.frequency) === period.frequency && (!endsInMonth || endsInMonth === period.lastMonth[1]),
      );
  }

  private checkDeadline(revision: Revision): void {
    const { findings, receivedAt } = this.context;
    const deadline = findings.has('late')
      ? undefined
      : this.policyContext.calendar.deadlineOf(this.flow, revision.period, revision.key);
    if (deadline && deadline.at <= receivedAt)
      findings.warning('late', revision, `The data for ${revision.period.text} were due by ${deadline.text}.`);
  }

  private isExplained({ commented }: Revision): boolean {
    return commented || this.policyContext.hasNote;
  }

  private checkSignificance(revision: Revision): void {
    const { key, before = NaN, after = NaN } = revision;
    const threshold = this.family.significant.find(({ when }) => when.matches(key));
    if (!threshold || this.isExplained(revision)) return;
    // 2.35 − 2.10 is a little over 0.25 in binary, and must not count as over it.
    const size = Math.abs(after - before) - 4 * Number.EPSILON * Math.max(Math.abs(after), Math.abs(before));
    if (size > threshold.absolute && size > (Math.abs(before) * threshold.percent) / 100) {
      const message = `The value goes from ${before} to ${after}. Explain a revision of this size in a note or in OBS_COM.`;
      this.context.findings.warning('significant-revision', revision, message);
    }
  }
}

const ADVICE = {
  'note-required': 'Give the reason in a note with the transmission, or in an OBS_COM with each such revision.',
  'send-separately': 'Send it in a transmission of its own, apart from the new data.',
};

function describe({ period, before = NaN, after }: Revision): string {
  const old = formatValue(before, 'missing');
  const what = after === undefined ? 'Deleting it' : `Going from ${old} to ${formatValue(after, 'missing')}`;
  return `${period.text} lies before the previous period. ${what} is an extraordinary revision.`;
}
