/*
 * Builds the transmissions that fill the demo's store, counted back from today. The compiler loads the back data in one
 * file, and then each country reports the latest periods one by one. For example, Germany's report for May has May as
 * provisional and April as final. A few reporters have a problem, so that every page of the web app has something to
 * show.
 */
import { frankfurtDay } from '../../model/data/frankfurt-time.js';
import { Period, type Frequency } from '../../model/data/period.js';
import {
  COUNTRY_SIZES,
  makeBalanceSheet,
  makeInterestRates,
  makeStructuralIndicators,
  type MadeUpSeries,
} from './made-up-series.js';

/** One transmission of the demo. */
export interface DemoTransmission {
  readonly at: Date;
  /** The area of the reporter that sends it. A transmission without an area comes from the compiler. */
  readonly area?: string;
  readonly note: string;
  readonly csv: string;
}

/** A flow that the demo has data for, and how the flow is reported. */
interface DemoFlow {
  readonly id: string;
  readonly frequency: Frequency;
  readonly makeSeries: (area: string) => MadeUpSeries[];
  readonly periodCount: number;
  /** How many of the latest periods come from the reporters. The earlier ones are the compiler's back data. */
  readonly reportedPeriodCount: number;
  /** How many days after the end of a period its reports arrive. */
  readonly lagDays: number;
}

const BSI: DemoFlow = {
  id: 'BSI',
  frequency: 'month',
  makeSeries: makeBalanceSheet,
  periodCount: 120,
  reportedPeriodCount: 5,
  lagDays: 16,
};
const MIR: DemoFlow = {
  id: 'MIR',
  frequency: 'month',
  makeSeries: makeInterestRates,
  periodCount: 120,
  reportedPeriodCount: 2,
  lagDays: 22,
};
const SSI: DemoFlow = {
  id: 'SSI',
  frequency: 'year',
  makeSeries: makeStructuralIndicators,
  periodCount: 10,
  reportedPeriodCount: 1,
  lagDays: 80,
};

const LABEL = 'Made-up demonstration data';
const HEADER = 'KEY,TIME_PERIOD,OBS_VALUE,OBS_STATUS,OBS_CONF';
const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;

/**
 * The series whose OBS_CONF is not `F`. Some deposits in Malta and Luxembourg are confidential (`C`), as they would be
 * where few banks share a market. One rate in Cyprus is not for publication (`N`).
 */
const OBS_CONF_BY_KEY: readonly [RegExp, string][] = [
  [/^M\.(MT|LU)\.N\.A\.L2[34]\./, 'C'],
  [/^M\.CY\.B\.A21\./, 'N'],
];

/** This country sends its balance sheet for the last month but one after the deadline. */
const LATE_AREA = 'IE';
const LATE_LAG_DAYS = 30;
/** This country sends no balance sheet from that month on. */
const OVERDUE_AREA = 'SK';
/** This country sends a revision that is held. */
const HELD_AREA = 'GR';
/** In its latest report, this series has one digit too many, which the quality checks find. */
const MISTYPED_KEY = 'M.PT.N.A.A21.F.1.U2.2250.Z01.E';
/** With their latest monthly report, these countries also revise a month of half a year ago. */
const REVISING_AREAS = ['DE', 'IT'];

/** Builds all of the demo's transmissions, in order of time. */
export function buildHistory(now: Date): DemoTransmission[] {
  const transmissions = [...[BSI, MIR, SSI].flatMap((flow) => buildFlowHistory(flow, now)), buildHeldRevision(now)];
  return transmissions.sort((a, b) => a.at.getTime() - b.at.getTime());
}

/**
 * Finds the month for which one reporter was late and another is overdue. It is the last reported month but one,
 * because that month's deadline has passed on whatever day the demo is filled.
 */
export function findMonthWithDelays(now: Date): Period {
  return listPeriods(BSI, now).at(-2)!;
}

/** Builds a file that the German reporter can send at any time. It has final values for the latest month. */
export function buildSampleFile(now: Date): string {
  const period = listPeriods(BSI, now).at(-1)!;
  const rows = BSI.makeSeries('DE')
    .slice(0, 4)
    .map((series) => formatRow(BSI, series, period));
  return formatCsv(HEADER, rows);
}

function buildFlowHistory(flow: DemoFlow, now: Date): DemoTransmission[] {
  const periods = listPeriods(flow, now);
  const backPeriods = periods.slice(0, -flow.reportedPeriodCount);
  const reportedPeriods = periods.slice(-flow.reportedPeriodCount);
  const areas = Object.keys(COUNTRY_SIZES);
  const reports = reportedPeriods.flatMap((period) =>
    areas.flatMap((area, areaIndex): DemoTransmission | [] => {
      // Only balance sheets are delayed, so for the other flows this is always negative.
      const monthsSinceDelays = flow === BSI ? period.id - findMonthWithDelays(now).id : -1;
      if (area === OVERDUE_AREA && monthsSinceDelays >= 0) return [];
      const isLate = area === LATE_AREA && monthsSinceDelays === 0;
      return {
        at: calculateArrival(period, isLate ? LATE_LAG_DAYS : flow.lagDays, areaIndex),
        area,
        note: `${LABEL}.`,
        csv: formatCsv(HEADER, buildReportRows(flow, area, period, period === reportedPeriods.at(-1))),
      };
    }),
  );
  return [buildBackData(flow, areas, backPeriods), ...reports];
}

/** Builds the compiler's file. The first row of each series says in TITLE and COMPILATION that it is made up. */
function buildBackData(flow: DemoFlow, areas: readonly string[], periods: readonly Period[]): DemoTransmission {
  const rows = areas
    .flatMap(flow.makeSeries)
    .flatMap((series) =>
      periods.map((period, index) => `${formatRow(flow, series, period)},${index === 0 ? `${LABEL},${LABEL}` : ','}`),
    );
  return {
    at: calculateArrival(periods.at(-1)!, flow.lagDays, 0),
    note: `${LABEL}: the back data.`,
    csv: formatCsv(`${HEADER},TITLE,COMPILATION`, rows),
  };
}

/** Builds one country's report. A month is first sent as provisional, and the next report has its final value. */
function buildReportRows(flow: DemoFlow, area: string, period: Period, isLatest: boolean): string[] {
  const allSeries = flow.makeSeries(area);
  if (flow.frequency === 'year') return allSeries.map((series) => formatRow(flow, series, period));
  const rows = allSeries.flatMap((series) => {
    const isMistyped = isLatest && series.key === MISTYPED_KEY;
    const asTyped = isMistyped ? { ...series, value: () => 10 * series.value(period, true) } : series;
    return [formatRow(flow, series, period.previous), formatRow(flow, asTyped, period, { isProvisional: true })];
  });
  if (!isLatest || !REVISING_AREAS.includes(area)) return rows;
  // The provisional value serves as the revised one, because it differs a little from the final value that is stored.
  const revisedMonth = Period.containing('month', period.start - 170);
  const revisions = allSeries.map((series) =>
    formatRow(flow, series, revisedMonth, { isProvisional: true, status: 'A' }),
  );
  return [...rows, ...revisions];
}

/** Builds a revision of three old years of an SSI series. It comes without new data, so it waits for a compiler. */
function buildHeldRevision(now: Date): DemoTransmission {
  const share = SSI.makeSeries(HELD_AREA)[0]!;
  const revised = { ...share, value: (period: Period) => Math.round(share.value(period, false) * 100 + 120) / 100 };
  const rows = listPeriods(SSI, now)
    .slice(4, 7)
    .map((period) => formatRow(SSI, revised, period));
  return {
    at: new Date(now.getTime() - MINUTE_MS),
    area: HELD_AREA,
    note: `${LABEL}: a merger was counted too late.`,
    csv: formatCsv(HEADER, rows),
  };
}

/** The countries report on the same day, 17 minutes after each other, from 08:00 UTC on. */
function calculateArrival(period: Period, lagDays: number, areaIndex: number): Date {
  return new Date((period.end + lagDays) * DAY_MS + (8 * 60 + 17 * areaIndex) * MINUTE_MS);
}

/** Lists the periods whose reports have arrived by now, oldest first. */
function listPeriods({ frequency, periodCount, lagDays }: DemoFlow, now: Date): Period[] {
  const periods = [Period.containing(frequency, frankfurtDay(now) - lagDays - 1).previous];
  while (periods.length < periodCount) periods.unshift(periods[0]!.previous);
  return periods;
}

function formatRow(
  flow: DemoFlow,
  series: MadeUpSeries,
  period: Period,
  { isProvisional = false, status = isProvisional ? 'P' : 'A' }: { isProvisional?: boolean; status?: string } = {},
): string {
  const obsConf = OBS_CONF_BY_KEY.find(([pattern]) => pattern.test(series.key))?.[1] ?? 'F';
  return `${flow.id}.${series.key},${period.text},${series.value(period, isProvisional)},${status},${obsConf}`;
}

function formatCsv(header: string, rows: readonly string[]): string {
  return [header, ...rows, ''].join('\n');
}
