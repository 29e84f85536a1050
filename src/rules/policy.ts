import type { Company, Family, Outcome } from '../model/family.js';
import type { Place } from '../model/findings.js';
import type { Key } from '../model/key.js';
import type { Period } from '../model/period.js';
import type { Change } from '../model/receipt.js';
import { formatValue } from '../model/value.js';
import type { RecentPeriods } from './classify.js';
import type { Reception } from './reception.js';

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

/** Watches a reporter's changes to one flow, and then applies the family's revision policy to them. */
export class RevisionPolicy {
  private readonly extraordinary: Revision[] = [];
  private readonly recent = new Map<string, RecentChange>();

  constructor(
    private readonly family: Family,
    private readonly reception: Reception,
  ) {}

  observe(revision: Revision, { current, previous }: RecentPeriods): void {
    const { change, period } = revision;
    if (!period.isBefore(previous) && !current.isBefore(period)) {
      const which = period.equals(current) ? 'current' : 'previous';
      this.recent.set(`${period.text} ${change}`, { isNew: change === 'new', period, which });
    } else if (change === 'extraordinary' || (change === 'deleted' && period.isBefore(previous))) {
      this.extraordinary.push(revision);
    }
    if (change === 'ordinary' || change === 'extraordinary') this.checkSignificance(revision);
  }

  conclude(): void {
    const unexplained = this.extraordinary.filter((revision) => !this.isExplained(revision));
    const row = this.family.policy.find((candidate) => !candidate.with || this.brings(candidate.with))!;
    const outcome = unexplained.length > 0 ? row.withoutNote : row.withNote;
    if (outcome === 'accept') return;
    for (const revision of outcome === 'note-required' ? unexplained : this.extraordinary) {
      this.reception.findings.error(outcome, revision, () => `${describe(revision)} ${ADVICE[outcome]}`);
    }
  }

  private brings({ change, periods, endsInMonth }: Company): boolean {
    return [...this.recent.values()].some(
      ({ isNew, period, which }) =>
        (change === 'any' || isNew) &&
        periods.includes(which) &&
        (endsInMonth ?? period.lastMonth[1]) === period.lastMonth[1],
    );
  }

  private isExplained({ commented }: Revision): boolean {
    return commented || this.reception.hasNote;
  }

  private checkSignificance(revision: Revision): void {
    const { key, before = NaN, after = NaN } = revision;
    const threshold = this.family.significant.find(({ when }) => when.matches(key));
    if (!threshold || this.isExplained(revision)) return;
    // 2.35 − 2.10 is a little over 0.25 in binary, and must not count as over it.
    const size = Math.abs(after - before) - 4 * Number.EPSILON * Math.max(Math.abs(after), Math.abs(before));
    if (size > threshold.absolute && size > (Math.abs(before) * threshold.percent) / 100) {
      const message = `The value goes from ${before} to ${after}. Explain a revision of this size in a note or in OBS_COM.`;
      this.reception.findings.warning('significant-revision', revision, message);
    }
  }
}

const ADVICE: Record<Exclude<Outcome, 'accept'>, string> = {
  'note-required': 'Give the reason in a note with the transmission, or in an OBS_COM with each such revision.',
  'send-separately': 'Send it in a transmission of its own, apart from the new data.',
};

function describe({ period, before = NaN, after }: Revision): string {
  const old = formatValue(before, 'missing');
  const what = after === undefined ? 'Deleting it' : `Going from ${old} to ${formatValue(after, 'missing')}`;
  return `${period.text} lies before the previous period. ${what} is an extraordinary revision.`;
}
