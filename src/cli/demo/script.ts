import { frankfurtDay } from '../../model/data/frankfurt-time.js';
import { Period, type Frequency } from '../../model/data/period.js';
import { balanceSheet, COUNTRIES, interestRates, structuralIndicators, type MadeUpSeries } from './economy.js';

/** One transmission of the demo. */
export interface DemoTransmission {
  readonly at: Date;
  /** The reporter's area. The compiler sends where there is none. */
  readonly area?: string;
  readonly note: string;
  readonly csv: string;
}

interface Statistic {
  readonly flow: string;
  readonly frequency: Frequency;
  readonly series: (area: string) => MadeUpSeries[];
  /** How many periods there are, and how many of the latest come from the reporters one by one. */
  readonly periods: number;
  readonly reported: number;
  /** How many days after a period's end it is reported. */
  readonly lag: number;
}

const STATISTICS: readonly Statistic[] = [
  { flow: 'BSI', frequency: 'month', series: balanceSheet, periods: 120, reported: 5, lag: 16 },
  { flow: 'MIR', frequency: 'month', series: interestRates, periods: 120, reported: 2, lag: 22 },
  { flow: 'SSI', frequency: 'year', series: structuralIndicators, periods: 10, reported: 1, lag: 80 },
];

const LABEL = 'Made-up demonstration data';
const HEADER = 'KEY,TIME_PERIOD,OBS_VALUE,OBS_STATUS,OBS_CONF';
const DAY = 86_400_000;

/** Where few banks share a market, a series is confidential. Another is not yet for publication. */
const FLAGS: readonly [RegExp, string][] = [
  [/^M\.(MT|LU)\.N\.A\.L2[34]\./, 'C'],
  [/^M\.CY\.B\.A21\./, 'N'],
];

/** For the last month but one, a reporter sends its balance sheet late and another stops. One has a revision held, and one a typing error. */
const CAST = { late: 'IE', overdue: 'SK', held: 'GR', mistaken: 'PT' };
/** In its latest report, this series has a digit too many. */
const MISTYPED = `M.${CAST.mistaken}.N.A.A21.F.1.U2.2250.Z01.E`;
const LATE_LAG = 30;

/** The demo's transmissions in order of time: the compiler loads the past, and the reporters send the latest periods. */
export function scenesUntil(now: Date): DemoTransmission[] {
  return [...STATISTICS.flatMap((statistic) => scenesOf(statistic, now)), heldScene(now)].sort(
    (a, b) => a.at.getTime() - b.at.getTime(),
  );
}

/** The month for which one reporter was late and another is overdue. Its deadline has passed whenever the demo is filled. */
export function troubledPeriod(now: Date): Period {
  return periodsOf(STATISTICS[0]!, now).at(-2)!;
}

/** A historical revision of a structural indicator that comes alone waits for a compiler. */
function heldScene(now: Date): DemoTransmission {
  const statistic = STATISTICS[2]!;
  const [share] = statistic.series(CAST.held) as [MadeUpSeries];
  const revised = { ...share, value: (period: Period) => Math.round(share.value(period, false) * 100 + 120) / 100 };
  const rows = periodsOf(statistic, now)
    .slice(4, 7)
    .map((period) => row(statistic, revised, period, false));
  return {
    at: new Date(now.getTime() - 60_000),
    area: CAST.held,
    note: `${LABEL}: a merger was counted too late.`,
    csv: [HEADER, ...rows, ''].join('\n'),
  };
}

/** A file that the German reporter can send at any time: the final figures for its latest month. */
export function sampleFile(now: Date): string {
  const [statistic] = STATISTICS as [Statistic];
  const period = periodsOf(statistic, now).at(-1)!;
  const rows = balanceSheet('DE')
    .slice(0, 4)
    .map((series) => row(statistic, series, period, false));
  return [HEADER, ...rows, ''].join('\n');
}

function scenesOf(statistic: Statistic, now: Date): DemoTransmission[] {
  const periods = periodsOf(statistic, now);
  const [past, latest] = [periods.slice(0, -statistic.reported), periods.slice(-statistic.reported)];
  const areas = Object.keys(COUNTRIES);
  const timeOf = (period: Period, turn: number, lag = statistic.lag): Date =>
    new Date((period.end + lag) * DAY + (8 * 60 + 17 * turn) * 60_000);
  const history = areas
    .flatMap(statistic.series)
    .flatMap((series) =>
      past.map((period, at) => `${row(statistic, series, period, false)},${at === 0 ? `${LABEL},${LABEL}` : ','}`),
    );
  const reports = latest.flatMap((period) =>
    areas.flatMap((area, turn): DemoTransmission | [] => {
      const sinceTrouble = statistic === STATISTICS[0] ? period.id - troubledPeriod(now).id : -1;
      if (area === CAST.overdue && sinceTrouble >= 0) return [];
      const rows = statistic.series(area).flatMap((series) => {
        // A month comes as provisional, and is final with the next report.
        if (statistic.frequency === 'year') return row(statistic, series, period, false);
        const isMistyped = series.key === MISTYPED && period === latest.at(-1);
        const typed = isMistyped ? { ...series, value: () => 10 * series.value(period, true) } : series;
        return [row(statistic, series, period.previous, false), row(statistic, typed, period, true)];
      });
      return {
        at: timeOf(period, turn, area === CAST.late && sinceTrouble === 0 ? LATE_LAG : undefined),
        area,
        note: `${LABEL}.`,
        csv: [HEADER, ...rows, ...revision(statistic, area, period, latest), ''].join('\n'),
      };
    }),
  );
  return [
    {
      at: timeOf(past.at(-1)!, 0),
      note: `${LABEL}: the back data.`,
      csv: [`${HEADER},TITLE,COMPILATION`, ...history, ''].join('\n'),
    },
    ...reports,
  ];
}

/** With their latest report, two countries revise a month of half a year ago. */
function revision(statistic: Statistic, area: string, period: Period, latest: readonly Period[]): string[] {
  if (statistic.frequency !== 'month' || period !== latest.at(-1) || !['DE', 'IT'].includes(area)) return [];
  const revised = Period.containing('month', period.start - 170);
  return statistic.series(area).map((series) => row(statistic, series, revised, true, 'A'));
}

/** The periods whose reports have come by now, oldest first. */
function periodsOf({ frequency, periods, lag }: Statistic, now: Date): Period[] {
  const list = [Period.containing(frequency, frankfurtDay(now) - lag - 1).previous];
  while (list.length < periods) list.unshift(list[0]!.previous);
  return list;
}

function row(
  { flow }: Statistic,
  series: MadeUpSeries,
  period: Period,
  draft: boolean,
  status = draft ? 'P' : 'A',
): string {
  const flag = FLAGS.find(([keys]) => keys.test(series.key))?.[1] ?? 'F';
  return `${flow}.${series.key},${period.text},${series.value(period, draft)},${status},${flag}`;
}
