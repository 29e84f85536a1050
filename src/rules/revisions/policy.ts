/*
 * The ECB's revision policy, which binds reporters. A family file lists situations, and the outcome that an
 * extraordinary revision has in each, with and without an explanatory note. The first situation that fits the
 * transmission applies.
 *
 * For example, a file revises March 2025 and nothing else, has a note, and arrives during the production cycle for
 * September 2026. With the outcome `hold-for-cycle`, it is held until that cycle ends.
 */
import type { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import { formatValue } from '../../model/data/value.js';
import type { AccompanyingData, Family } from '../../model/families/family.js';
import type { Flow } from '../../model/families/flow.js';
import type { FindingLocation } from '../../model/transmissions/findings.js';
import type { HoldReason, RevisionClass } from '../../model/transmissions/receipt.js';
import type { RecentPeriods } from './classify.js';
import type { PolicyContext, TransmissionContext } from './context.js';

/** What a transmission does to one observation. */
export interface Revision extends FindingLocation {
  readonly key: Key;
  readonly period: Period;
  readonly change: RevisionClass;
  /** The stored value, or undefined if the observation is new. */
  readonly before: number | undefined;
  /** The sent value, or undefined if the observation is deleted. */
  readonly after: number | undefined;
  /** Whether the observation was sent with an OBS_COM, which counts as an explanatory note. */
  readonly commented: boolean;
}

/** A change to an observation of the current or the previous period. */
interface RecentChange {
  readonly isNew: boolean;
  readonly period: Period;
  readonly which: 'current' | 'previous';
}

/** The rules of the warnings that are only given on arrival. A held transmission keeps them when it is released. */
export const POLICY_WARNINGS = ['late', 'significant-revision'];

/** Collects a reporter's changes to one flow, and then applies the family's revision policy to them. */
export class RevisionPolicy {
  private readonly extraordinary: Revision[] = [];
  private readonly recent = new Map<string, RecentChange>();

  constructor(
    private readonly flow: Flow,
    private readonly family: Family,
    private readonly context: TransmissionContext,
    private readonly policyContext: PolicyContext,
  ) {}

  /** Notes one change, and warns at once if it is late or significant. */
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

  /** Applies the policy after the last revision. It adds errors to the findings, or returns the reasons for a hold. */
  decide(): HoldReason[] {
    if (this.extraordinary.length === 0) return [];
    const { flow, policyContext, context } = this;
    const frequencies = new Set(this.extraordinary.map(({ period }) => period.frequency));
    const cycles = [...frequencies].flatMap((frequency) =>
      policyContext.calendar.cyclesAt(flow, frequency, context.receivedAt),
    );
    const situation = this.family.policy.find(
      (row) => (!row.with || this.isAccompaniedBy(row.with)) && (!row.during || cycles.length > 0),
    )!;
    const unexplained = this.extraordinary.filter((revision) => !this.isExplained(revision));
    const outcome = unexplained.length > 0 ? situation.withoutNote : situation.withNote;
    if (outcome === 'accept') return [];
    if (outcome === 'hold-for-approval') return [{ until: 'approval', flow: flow.label }];
    if (outcome === 'hold-for-cycle')
      return cycles.map(({ period }) => ({ until: 'cycle-end', flow: flow.label, period: period.text }));
    for (const revision of outcome === 'note-required' ? unexplained : this.extraordinary)
      context.findings.error(outcome, revision, () => `${describe(revision)} ${ADVICE[outcome]}`);
    return [];
  }

  /** Tells whether the transmission also has the data for the current or previous period that a situation asks for. */
  private isAccompaniedBy({ change, periods, frequency, endsInMonth }: AccompanyingData): boolean {
    return [...this.recent.values()]
      .filter(({ isNew, which }) => (change === 'any' || isNew) && periods.includes(which))
      .some(
        ({ period }) =>
          (frequency ?? period.frequency) === period.frequency && (!endsInMonth || endsInMonth === period.lastMonth[1]),
      );
  }

  /** A transmission gets at most one warning that it is late. */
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
    // In binary arithmetic, 2.35 − 2.10 is slightly over 0.25. The margin keeps that from exceeding a threshold of
    // 0.25.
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
