import type { NamedRow } from '../../formats/read-small-table.js';
import type { PeriodReader } from '../../formats/repairs/periods.js';
import { actorOf } from '../../model/access/audit.js';
import { requireCompiler, type Caller } from '../../model/access/caller.js';
import { endOfFrankfurtDay, frankfurtDay } from '../../model/data/frankfurt-time.js';
import { frequencyOf, Period } from '../../model/data/period.js';
import { GatewayError, ParseError } from '../../model/errors.js';
import { parseCutoff, type CalendarRow, type Cutoff, type Schedule } from '../../model/families/calendar.js';
import type { Flow } from '../../model/families/flow.js';
import { quote } from '../../model/text.js';
import { Calendar } from '../../rules/reporting/calendar.js';
import { findFamilyFlow } from '../../rules/validation/find-flow.js';
import type { Tables } from '../../store/store.js';
import type { FileSource } from '../files/file-source.js';
import { readList } from '../files/read-list.js';
import type { Gateway } from '../gateway.js';

/** The columns of a calendar file: first the required ones, then the optional one. */
const COLUMNS = [['flow', 'freq', 'period', 'deadline'], ['cycle_end']] as const;
/** The longest range that can be listed. It bounds the work, because a deadline is counted for each period. */
const MAX_YEARS = 100;

/** Selects the deadlines to list: those of one flow or of all families, from the period `start` to `end`. */
export interface CalendarQuery {
  readonly flow?: string;
  readonly start?: Period;
  readonly end?: Period;
}

/** Returns the calendar, with the rows that compilers have loaded into the store. */
export async function readCalendar(tables: Tables): Promise<Calendar> {
  return new Calendar(await tables.reporting.calendar());
}

/**
 * Loads a calendar file, whole or not at all, and returns the number of distinct rows. A row may be repeated, but two
 * rows with different dates for the same flow and period are an error.
 */
export async function loadCalendar(gateway: Gateway, caller: Caller, file: FileSource): Promise<number> {
  requireCompiler(caller, 'load a calendar');
  const { flows } = (await gateway.snapshot()).catalogue;
  const rows = await readList(file, gateway.limits, COLUMNS, (row, { periods }) => ({
    ...parseRow(flows, row, periods),
    line: row.line,
  }));
  const firstRows = new Map<string, { line: number; dates: string }>();
  for (const { line, ...row } of rows) {
    const flowAndPeriod = `${row.flow} ${row.period.text}`;
    const dates = `${row.deadline.text} ${row.cycleEnd?.text}`;
    const first = firstRows.get(flowAndPeriod) ?? { line, dates };
    if (first.dates !== dates)
      throw new ParseError(`${flowAndPeriod} has other dates on line ${first.line}. Nothing is loaded.`, line);
    firstRows.set(flowAndPeriod, first);
  }
  await gateway.store.write(async ({ reporting, audit }) => {
    await reporting.saveCalendar(rows);
    const subject = [...new Set(rows.map(({ flow }) => flow))].join(', ');
    await audit.add({
      at: gateway.clock(),
      actor: actorOf(caller),
      action: 'calendar-loaded',
      subject,
      detail: `${firstRows.size} rows`,
    });
  });
  return firstRows.size;
}

/**
 * Lists the schedule of each period, in order of deadline. Without `start` and `end`, it lists every loaded row, and
 * the deadlines that the family files' rules give for last year, this year and next year.
 */
export async function listCalendar(
  gateway: Gateway,
  { flow: flowName, start, end }: CalendarQuery,
): Promise<(Schedule & { flow: Flow })[]> {
  const { flows } = (await gateway.snapshot()).catalogue;
  const calendar = await readCalendar(gateway.store.read);
  const thisYear = Period.containing('year', frankfurtDay(gateway.clock()));
  // A default bound moves far enough to take in the year of the bound that is given.
  const firstDay =
    start?.start ?? Math.min(thisYear.previous.start, end ? Period.containing('year', end.end).start : Infinity);
  const lastDay = end?.end ?? Math.max(thisYear.next.end, Period.containing('year', firstDay).end);
  if (firstDay > lastDay || lastDay - firstDay > MAX_YEARS * 366) {
    throw new GatewayError(
      'invalid',
      `startPeriod must come before endPeriod, and by no more than ${MAX_YEARS} years.`,
    );
  }
  const isWithinBounds = (period: Period): boolean =>
    period.start >= (start?.start ?? -Infinity) && period.end <= (end?.end ?? Infinity);
  const selectedFlows =
    flowName === undefined ? flows.filter(({ family }) => family) : [findFamilyFlow(flows, flowName)];
  return selectedFlows
    .flatMap((flow) =>
      calendar.schedulesIn(flow, firstDay, lastDay, isWithinBounds).map((schedule) => ({ ...schedule, flow })),
    )
    .sort((a, b) => a.deadline.at.getTime() - b.deadline.at.getTime());
}

/** Parses and checks one row of a calendar file. It throws if the row is wrong, and `readList` adds the line. */
function parseRow(
  flows: readonly Flow[],
  { cells, line }: NamedRow<(typeof COLUMNS)[number][number]>,
  periods: PeriodReader,
): CalendarRow {
  const flow = findFamilyFlow(flows, cells.flow);
  const frequency = frequencyOf(cells.freq.toUpperCase());
  const period = Period.parse(periods.read(cells.period, line, frequency));
  const invalid = (message: string): GatewayError => new GatewayError('invalid', message);
  if (!frequency) throw invalid(`freq ${quote(cells.freq)} is not a frequency. Use A, S, Q, M, W or D.`);
  if (period?.frequency !== frequency)
    throw invalid(`period ${quote(cells.period)} is not a ${frequency}, as freq ${cells.freq} says.`);
  const readCutoff = (column: 'deadline' | 'cycle_end'): Cutoff => {
    // A cell that is not in ISO form may be a date that a spreadsheet has reformatted.
    const cutoff = parseCutoff(cells[column]) ?? parseCutoff(periods.read(cells[column], line, 'day'));
    if (!cutoff)
      throw invalid(
        `${column} ${quote(cells[column])} is neither a date like 2026-10-21 nor a time like 2026-10-21T18:00:00+02:00.`,
      );
    return cutoff;
  };
  const deadline = readCutoff('deadline');
  const cycleEnd = cells.cycle_end === '' ? undefined : readCutoff('cycle_end');
  if (deadline.at <= endOfFrankfurtDay(period.end))
    throw invalid(`The deadline ${deadline.text} does not lie after the end of ${period.text}.`);
  if (cycleEnd && cycleEnd.at < deadline.at)
    throw invalid(`cycle_end ${cycleEnd.text} lies before the deadline ${deadline.text}.`);
  return { flow: flow.label, period, deadline, cycleEnd };
}
