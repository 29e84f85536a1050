import type { Knex } from 'knex';
import { Period } from '../model/data/period.js';
import { parseCutoff, type CalendarRow, type Cutoff } from '../model/families/calendar.js';
import { splitIntoBatches } from './batches.js';

const ROWS_PER_STATEMENT = 200;

interface CalendarRecord {
  flow: string;
  period: string;
  deadline: string;
  cycle_end: string | null;
}

/** The reporting calendar and the expected series, as compilers have loaded them. Flows are given by label. */
export class Reporting {
  constructor(private readonly db: Knex) {}

  /** Returns the calendar rows of all flows. */
  async calendar(): Promise<CalendarRow[]> {
    const toCutoff = (text: string | null): Cutoff | undefined => (text === null ? undefined : parseCutoff(text));
    return (await this.db<CalendarRecord>('calendar')).map((row) => ({
      flow: row.flow,
      period: Period.parse(row.period)!,
      deadline: toCutoff(row.deadline)!,
      cycleEnd: toCutoff(row.cycle_end),
    }));
  }

  /** Saves calendar rows. Each replaces any stored row for the same flow and period. */
  async saveCalendar(rows: readonly CalendarRow[]): Promise<void> {
    for (const { flow, period, deadline, cycleEnd } of rows) {
      const record = { flow, period: period.text, deadline: deadline.text, cycle_end: cycleEnd?.text ?? null };
      await this.db<CalendarRecord>('calendar').insert(record).onConflict(['flow', 'period']).merge();
    }
  }

  /** Returns the keys of the series that are expected in a flow, for all areas. */
  expectedKeys(flow: string): Promise<string[]> {
    return this.db('expected_series').where({ flow }).pluck<string[]>('key');
  }

  /** Replaces the list of series that an area is expected to report to a flow. */
  async saveExpected(flow: string, area: string, keys: readonly string[]): Promise<void> {
    await this.db('expected_series').where({ flow, area }).delete();
    for (const batch of splitIntoBatches(keys, ROWS_PER_STATEMENT))
      await this.db('expected_series').insert(batch.map((key) => ({ flow, area, key })));
  }
}
