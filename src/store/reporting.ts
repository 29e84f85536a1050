import type { Knex } from 'knex';
import { parseCutoff, type CalendarRow, type Cutoff } from '../model/families/calendar.js';
import { Period } from '../model/data/period.js';
import { batches } from './batches.js';

const ROWS_PER_STATEMENT = 200;

interface CalendarRecord {
  flow: string;
  period: string;
  deadline: string;
  cycle_end: string | null;
}

/** What compilers have said about the reports: when they are due, and which series they must have. */
export class Reporting {
  constructor(private readonly db: Knex) {}

  async calendar(): Promise<CalendarRow[]> {
    const cutoff = (text: string | null): Cutoff | undefined => (text === null ? undefined : parseCutoff(text));
    return (await this.db<CalendarRecord>('calendar')).map((row) => ({
      flow: row.flow,
      period: Period.parse(row.period)!,
      deadline: cutoff(row.deadline)!,
      cycleEnd: cutoff(row.cycle_end),
    }));
  }

  /** Each row replaces the one for its flow and period. */
  async saveCalendar(rows: readonly CalendarRow[]): Promise<void> {
    for (const { flow, period, deadline, cycleEnd } of rows) {
      const record = { flow, period: period.text, deadline: deadline.text, cycle_end: cycleEnd?.text ?? null };
      await this.db<CalendarRecord>('calendar').insert(record).onConflict(['flow', 'period']).merge();
    }
  }

  expected(flow: string): Promise<string[]> {
    return this.db('expected_series').where({ flow }).pluck<string[]>('key');
  }

  /** Replaces the series that are expected of an area in a flow. */
  async saveExpected(flow: string, area: string, keys: readonly string[]): Promise<void> {
    await this.db('expected_series').where({ flow, area }).delete();
    for (const some of batches(keys, ROWS_PER_STATEMENT))
      await this.db('expected_series').insert(some.map((key) => ({ flow, area, key })));
  }
}
