/*
 * Turns the rules of a family file into English sentences for the flow's page.
 *
 * For example, a monthly deadline with `workingDay: 15` becomes "A month is due on the 15th working day after its end."
 */

import type { VNode } from 'preact';
import type { FamilyEntry } from '../../gateway/browse/flows.js';
import type { PolicyOutcome, PolicyRow } from '../../model/families/family.js';
import { Section } from '../components/page.js';
import { formatCount, formatList, formatNumber, formatOrdinal } from '../text.js';

const OUTCOMES: Readonly<Record<PolicyOutcome, string>> = {
  accept: 'accepted',
  'hold-for-cycle': 'held until the cycle ends or a compiler approves',
  'hold-for-approval': 'held until a compiler approves',
  'note-required': 'rejected',
  'send-separately': 'rejected, and must be sent by itself',
};

/** Shows a family's revision policy, its deadlines, and the statuses and series that reporters may send. */
export function FamilyRules({ family }: { family: FamilyEntry }): VNode {
  const { policy, significant, deadlines, cycleWorkingDays, statuses, compilerOnly } = family;
  return (
    <div class="prose">
      <Section title="Revision policy">
        <p>
          The current period is the latest that has ended. A reporter may always revise it and the one before, and
          replace a provisional value. Changing or deleting an earlier value is an <em>extraordinary revision</em>:
        </p>
        <ul>
          {policy.map((row, index) => (
            <li>
              <strong>{describeSituation(row, index)}</strong>, {describeOutcome(row)}
            </li>
          ))}
        </ul>
        {significant.map(({ when, percent, absolute }, index) => (
          <p>
            {introduceThreshold(describeSelector(when), index)} revision of over{' '}
            {formatList([
              ...(percent ? [`${formatNumber(percent)} %`] : []),
              ...(absolute || !percent ? [`${formatNumber(absolute)} units`] : []),
            ])}{' '}
            gets a warning unless it has a note.
          </p>
        ))}
      </Section>
      <Section title="Deadlines">
        {deadlines.length === 0 && <p>Only those of the calendar that a compiler loads.</p>}
        <ul>
          {deadlines.map((rule) => (
            <li>{describeDeadline(rule)}</li>
          ))}
        </ul>
        <p>
          A deadline is the end of that day in Frankfurt, and the production cycle lasts{' '}
          {formatCount(cycleWorkingDays, 'working day')} from then. Where a compiler has loaded the year's calendar, its
          dates apply.
        </p>
      </Section>
      <Section title="What reporters send">
        <ul class="plain">
          {statuses.map(({ id, name }) => (
            <li>
              <code>{id}</code> {name}
            </li>
          ))}
        </ul>
        {compilerOnly.map((when) => (
          <p>Only the compiler sends the series where {describeSelector(when)}.</p>
        ))}
      </Section>
    </div>
  );
}

/** Describes a selector of series, such as "DATA_TYPE is 4 or 6". An empty selector gives an empty text. */
function describeSelector(selector: Readonly<Record<string, readonly string[]>> = {}): string {
  const conditions = Object.entries(selector).map(([id, codes]) => {
    if (!codes.every((code) => code.endsWith('*'))) return `${id} is ${formatList(codes, 'disjunction')}`;
    const prefixes = codes.map((code) => code.slice(0, -1));
    return `${id} begins with ${formatList(prefixes, 'disjunction')}`;
  });
  return formatList(conditions);
}

/**
 * Returns the first words of the sentence on a threshold for significant revisions. A threshold without a condition
 * covers the series that the earlier thresholds leave over.
 */
function introduceThreshold(condition: string, index: number): string {
  if (condition) return `Where ${condition}, a`;
  return index > 0 ? 'Elsewhere, a' : 'A';
}

/**
 * Describes when a row of the revision policy applies, such as "Sent with new data for the current year". The first
 * row that matches wins, so the wording of a row depends on its `index`.
 */
function describeSituation({ with: sentWith, during }: PolicyRow, index: number): string {
  const cycle = during ? 'during a production cycle' : '';
  if (!sentWith) {
    if (cycle) return `${index > 0 ? 'Otherwise, ' : 'Sent '}${cycle}`;
    return index > 0 ? 'At any other time' : 'Whenever it is sent';
  }
  const month =
    sentWith.endsInMonth && new Date(2000, sentWith.endsInMonth - 1).toLocaleString('en-GB', { month: 'long' });
  const monthCondition = month ? `, if that ends in ${month}` : '';
  const period = `the ${formatList(sentWith.periods, 'disjunction')} ${sentWith.frequency ?? 'period'}${monthCondition}`;
  return `Sent with ${sentWith.change === 'new' ? 'new data for' : 'a change to'} ${period} ${cycle}`.trim();
}

/** Describes what a row of the revision policy does with an extraordinary revision, with and without a note. */
function describeOutcome({ withNote, withoutNote }: PolicyRow): string {
  if (withNote === withoutNote) return `it is ${OUTCOMES[withNote]}.`;
  return withoutNote === 'note-required'
    ? `it needs a note, and is then ${OUTCOMES[withNote]}.`
    : `it is ${OUTCOMES[withNote]} with a note, and ${OUTCOMES[withoutNote]} without.`;
}

/** Describes a deadline rule in one sentence. */
function describeDeadline({
  frequency,
  when,
  workingDay,
  lastDayOfMonth,
  lastWorkingDayOfMonth,
}: FamilyEntry['deadlines'][number]): string {
  const day = workingDay
    ? `the ${formatOrdinal(workingDay)} working day`
    : `the last ${lastDayOfMonth ? 'day' : 'working day'} of the ${formatOrdinal(lastDayOfMonth ?? lastWorkingDayOfMonth!)} month`;
  // An annual deadline at the end of a month reads better as a date, such as "31 March". February has no fixed last
  // day, and a date more than twelve months later would be ambiguous.
  const date =
    frequency === 'year' &&
    lastDayOfMonth &&
    lastDayOfMonth <= 12 &&
    lastDayOfMonth !== 2 &&
    new Date(2001, lastDayOfMonth, 0).toLocaleString('en-GB', { day: 'numeric', month: 'long' });
  return `${when ? `Where ${describeSelector(when)}, a` : 'A'} ${frequency} is due on ${date || day} after its end.`;
}
