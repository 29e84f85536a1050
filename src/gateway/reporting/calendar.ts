import type { NamedRow } from '../../formats/csv/small-table.js';
import type { Periods } from '../../formats/repairs/periods.js';
import { actorOf } from '../../model/access/audit.js';
import { parseCutoff, type CalendarRow, type Cutoff, type Schedule } from '../../model/families/calendar.js';
import { GatewayError, ParseError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { endOfFrankfurtDay, frankfurtDay } from '../../model/data/frankfurt-time.js';
import { frequencyOf, Period } from '../../model/data/period.js';
import { requireCompiler, type Caller } from '../../model/access/caller.js';
import { quote } from '../../model/text.js';
import { Calendar } from '../../rules/reporting/calendar.js';
import type { Tables } from '../../store/store.js';
import type { FileSource } from '../files/file-source.js';
import type { Gateway } from '../gateway.js';
import { familyFlow } from '../../rules/validation/find-flow.js';
import { readList } from '../files/read-list.js';

const COLUMNS = [['flow', 'freq', 'period', 'deadline'], ['cycle_end']] as const;
const MAX_YEARS = 100;

export interface CalendarQuery {
  readonly flow?: string;
  readonly start?: Period;
  readonly end?: Period;
}

export async function readCalendar(tables: Tables): Promise<Calendar> {
  return new Calendar(await tables.reporting.calendar());
}

/** Loads a calendar, whole or not at all, and returns the number of its rows. */
export async function loadCalendar(gateway: Gateway, caller: Caller, file: FileSource): Promise<number> {
  requireCompiler(caller, 'load a calendar');
  const { flows } = (await gateway.snapshot()).catalogue;
  const rows = await readList(file, gateway.limits, COLUMNS, (row, { periods }) => ({
    ...parseRow(flows, row, periods),
    line: row.line,
  }));
  const seen = new Map<string, { line: number; dates: string }>();
  for (const { line, ...row } of rows) {
    const [name, dates] = [`${row.flow} ${row.period.text}`, `${row.deadline.text} ${row.cycleEnd?.text}`];
    const earlier = seen.get(name) ?? { line, dates };
    if (earlier.dates !== dates)
      throw new ParseError(`${name} has other dates on line ${earlier.line}. Nothing is loaded.`, line);
    seen.set(name, earlier);
  }
  await gateway.store.write(async ({ reporting, audit }) => {
    await reporting.saveCalendar(rows);
    const subject = [...new Set(rows.map(({ flow }) => flow))].join(', ');
    await audit.add({
      at: gateway.clock(),
      actor: actorOf(caller),
      action: 'calendar-loaded',
      subject,
      detail: `${seen.size} rows`,
    });
  });
  return seen.size;
}

/** Schedules in order of deadline. Without bounds: every loaded row, and the counts from last year to the next. */
export async function listCalendar(
  gateway: Gateway,
  { flow, start, end }: CalendarQuery,
): Promise<(Schedule & { flow: Flow })[]> {
  const { flows } = (await gateway.snapshot()).catalogue;
  const calendar = await readCalendar(gateway.store.read);
  const year = Period.containing('year', frankfurtDay(gateway.clock()));
  const first =
    start?.start ?? Math.min(year.previous.start, end ? Period.containing('year', end.end).start : Infinity);
  const last = end?.end ?? Math.max(year.next.end, Period.containing('year', first).end);
  if (first > last || last - first > MAX_YEARS * 366) {
    throw new GatewayError(
      'invalid',
      `startPeriod must come before endPeriod, and by no more than ${MAX_YEARS} years.`,
    );
  }
  const isAsked = (period: Period): boolean =>
    period.start >= (start?.start ?? -Infinity) && period.end <= (end?.end ?? Infinity);
  return (flow === undefined ? flows.filter(({ family }) => family) : [familyFlow(flows, flow)])
    .flatMap((one) => calendar.schedulesIn(one, first, last, isAsked).map((schedule) => ({ ...schedule, flow: one })))
    .sort((a, b) => a.deadline.at.getTime() - b.deadline.at.getTime());
}

function parseRow(
  flows: readonly Flow[],
  { cells, line }: NamedRow<(typeof COLUMNS)[number][number]>,
  periods: Periods,
): CalendarRow {
  const flow = familyFlow(flows, cells.flow);
  const frequency = frequencyOf(cells.freq.toUpperCase());
  const period = Period.parse(periods.read(cells.period, line, frequency));
  const wrong = (message: string): GatewayError => new GatewayError('invalid', message);
  if (!frequency) throw wrong(`freq ${quote(cells.freq)} is not a frequency. Use A, S, Q, M, W or D.`);
  if (period?.frequency !== frequency)
    throw wrong(`period ${quote(cells.period)} is not a ${frequency}, as freq ${cells.freq} says.`);
  const cutoffIn = (column: 'deadline' | 'cycle_end'): Cutoff => {
    const cutoff = parseCutoff(cells[column]) ?? parseCutoff(periods.read(cells[column], line, 'day'));
    if (!cutoff)
      throw wrong(
        `${column} ${quote(cells[column])} is neither a date like 2026-10-21 nor a time like 2026-10-21T18:00:00+02:00.`,
      );
    return cutoff;
  };
  const [deadline, cycleEnd] = [cutoffIn('deadline'), cells.cycle_end === '' ? undefined : cutoffIn('cycle_end')];
  if (deadline.at <= endOfFrankfurtDay(period.end))
    throw wrong(`The deadline ${deadline.text} does not lie after the end of ${period.text}.`);
  if (cycleEnd && cycleEnd.at < deadline.at)
    throw wrong(`cycle_end ${cycleEnd.text} lies before the deadline ${deadline.text}.`);
  return { flow: flow.label, period, deadline, cycleEnd };
}
