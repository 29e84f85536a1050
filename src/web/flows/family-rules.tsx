import type { VNode } from 'preact';
import type { FamilyEntry } from '../../gateway/browse/flows.js';
import type { Outcome, PolicyRow } from '../../model/families/family.js';
import { Section } from '../parts/page.js';
import { counted, figure, listed, ordinal } from '../text.js';

const OUTCOMES: Readonly<Record<Outcome, string>> = {
  accept: 'accepted',
  'hold-for-cycle': 'held until the cycle ends or a compiler approves',
  'hold-for-approval': 'held until a compiler approves',
  'note-required': 'rejected',
  'send-separately': 'rejected, and must be sent by itself',
};

/** A family's rules in plain words. */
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
          {policy.map((row, at) => (
            <li>
              <strong>{situationOf(row, at)}</strong>, {outcomeOf(row)}
            </li>
          ))}
        </ul>
        {significant.map(({ when, percent, absolute }, at) => (
          <p>
            {where(when) ? `Where ${where(when)}, a` : at > 0 ? 'Elsewhere, a' : 'A'} revision of over{' '}
            {listed([
              ...(percent ? [`${figure(percent)} %`] : []),
              ...(absolute || !percent ? [`${figure(absolute)} units`] : []),
            ])}{' '}
            gets a warning unless it has a note.
          </p>
        ))}
      </Section>
      <Section title="Deadlines">
        {deadlines.length === 0 && <p>Only those of the calendar that a compiler loads.</p>}
        <ul>
          {deadlines.map((rule) => (
            <li>{deadlineOf(rule)}</li>
          ))}
        </ul>
        <p>
          A deadline is the end of that day in Frankfurt, and the production cycle lasts{' '}
          {counted(cycleWorkingDays, 'working day')} from then. Where a compiler has loaded the year's calendar, its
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
          <p>Only the compiler sends the series where {where(when)}.</p>
        ))}
      </Section>
    </div>
  );
}

function where(selected: Readonly<Record<string, readonly string[]>> = {}): string {
  return listed(
    Object.entries(selected).map(
      ([id, codes]) =>
        `${id} ${
          codes.every((code) => code.endsWith('*'))
            ? `begins with ${listed(
                codes.map((code) => code.slice(0, -1)),
                'disjunction',
              )}`
            : `is ${listed(codes, 'disjunction')}`
        }`,
    ),
  );
}

function situationOf({ with: company, during }: PolicyRow, at: number): string {
  const cycle = during ? 'during a production cycle' : '';
  if (!company)
    return cycle ? `${at > 0 ? 'Otherwise, ' : 'Sent '}${cycle}` : at > 0 ? 'At any other time' : 'Whenever it is sent';
  const month =
    company.endsInMonth && new Date(2000, company.endsInMonth - 1).toLocaleString('en-GB', { month: 'long' });
  const period = `the ${listed(company.periods, 'disjunction')} ${company.frequency ?? 'period'}${month ? `, if that ends in ${month}` : ''}`;
  return `Sent with ${company.change === 'new' ? 'new data for' : 'a change to'} ${period} ${cycle}`.trim();
}

function outcomeOf({ withNote, withoutNote }: PolicyRow): string {
  if (withNote === withoutNote) return `it is ${OUTCOMES[withNote]}.`;
  return withoutNote === 'note-required'
    ? `it needs a note, and is then ${OUTCOMES[withNote]}.`
    : `it is ${OUTCOMES[withNote]} with a note, and ${OUTCOMES[withoutNote]} without.`;
}

function deadlineOf({
  frequency,
  when,
  workingDay,
  lastDayOfMonth,
  lastWorkingDayOfMonth,
}: FamilyEntry['deadlines'][number]): string {
  const day = workingDay
    ? `the ${ordinal(workingDay)} working day`
    : `the last ${lastDayOfMonth ? 'day' : 'working day'} of the ${ordinal(lastDayOfMonth ?? lastWorkingDayOfMonth!)} month`;
  const date =
    frequency === 'year' &&
    lastDayOfMonth &&
    lastDayOfMonth <= 12 &&
    lastDayOfMonth !== 2 &&
    new Date(2001, lastDayOfMonth, 0).toLocaleString('en-GB', { day: 'numeric', month: 'long' });
  return `${when ? `Where ${where(when)}, a` : 'A'} ${frequency} is due on ${date || day} after its end.`;
}
