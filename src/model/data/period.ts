/*
 * Time periods: parsing, printing, and stepping from one period to the next. For example, `2024-Q1` starts on
 * 2024-01-01, ends on 2024-03-31, and is followed by `2024-Q2`.
 *
 * Days are given as day numbers, which count from 1970-01-01. A period's id is the day number of its first day times 8,
 * plus the position of its frequency in `FREQUENCIES`. Ids therefore sort by time, but are not consecutive.
 */

/** The length of a period. */
export type Frequency = (typeof FREQUENCIES)[number];

/** Only ever append to this list: a period's id contains a position in it, and the store contains period ids. */
const FREQUENCIES = ['year', 'half-year', 'quarter', 'month', 'week', 'day'] as const;
/** The number of ids that each day has, and so the largest possible number of frequencies. */
const ID_STRIDE = 8;

const FREQUENCY_CODES: ReadonlyMap<string, Frequency> = new Map([
  ['A', 'year'],
  ['S', 'half-year'],
  ['H', 'half-year'],
  ['Q', 'quarter'],
  ['M', 'month'],
  ['W', 'week'],
  ['D', 'day'],
  ['B', 'day'],
]);

const MONTHS_PER_PERIOD = { year: 12, 'half-year': 6, quarter: 3, month: 1 } as const;
const DURATIONS = { year: 'P1Y', 'half-year': 'P6M', quarter: 'P3M', month: 'P1M', week: 'P7D', day: 'P1D' } as const;
const MS_PER_DAY = 86_400_000;
const LAST_DAY = dayNumber(9999, 12, 31);
const MAX_CACHED_PERIODS = 100_000;

/** Returns the frequency that a FREQ code stands for, or undefined if the code has no periods of a fixed length. */
export function frequencyOf(code: string): Frequency | undefined {
  return FREQUENCY_CODES.get(code);
}

/** Returns the usual FREQ code of a frequency. */
export function frequencyCode(frequency: Frequency): string {
  return [...FREQUENCY_CODES].find(([, candidate]) => candidate === frequency)![0];
}

/** Returns the length of one period as an ISO 8601 duration, which is the value of TIME_FORMAT. */
export function durationOf(frequency: Frequency): string {
  return DURATIONS[frequency];
}

/** Returns the number of days since 1970-01-01. January is month 1, and month 13 is January of the next year. */
export function dayNumber(year: number, month: number, day: number): number {
  return new Date(0).setUTCFullYear(year, month - 1, day) / MS_PER_DAY;
}

/** Returns the weekday of a day number, from 0 for Monday to 6 for Sunday. */
export function weekdayOf(day: number): number {
  return (((day + 3) % 7) + 7) % 7;
}

/** A year, half-year, quarter, month, ISO week or day. */
export class Period {
  // A million observations share a few hundred periods, so each period is built once and then cached.
  private static readonly byId = new Map<number, Period>();
  private static readonly byText = new Map<string, Period>();

  /** A number that sorts periods by time. Stored blocks identify periods by it. */
  readonly id: number;
  /** The last day, as a day number. */
  readonly end: number;
  /** The period as the gateway writes it: `2024`, `2024-S1`, `2024-Q1`, `2024-03`, `2024-W09` or `2024-03-31`. */
  readonly text: string;
  private cachedNext: Period | undefined;
  private cachedPrevious: Period | undefined;
  private cachedYearEarlier: Period | undefined;

  private constructor(
    readonly frequency: Frequency,
    /** The first day, as a day number. */
    readonly start: number,
  ) {
    this.id = start * ID_STRIDE + FREQUENCIES.indexOf(frequency);
    const [year, month] = yearAndMonth(start);
    if (frequency === 'day') this.end = start;
    else if (frequency === 'week') this.end = start + 6;
    else this.end = dayNumber(year, month + MONTHS_PER_PERIOD[frequency], 1) - 1;
    this.text = formatPeriod(frequency, start);
  }

  /** Returns the period that has this id. Throws if the number is not the id of a period. */
  static fromId(id: number): Period {
    let period = Period.byId.get(id);
    if (!period) {
      const start = Math.floor(id / ID_STRIDE);
      const frequency = FREQUENCIES[id - start * ID_STRIDE];
      if (!frequency) throw new RangeError(`${id} is not the id of a period`);
      if (Period.byId.size >= MAX_CACHED_PERIODS) Period.clearCache();
      period = new Period(frequency, start);
      Period.byId.set(id, period);
    }
    return period;
  }

  /**
   * Parses an SDMX Gregorian or reporting period. Returns undefined if the text is not a period that exists. `previous`
   * is only a hint: parsing is faster when the text names the period that follows it.
   */
  static parse(text: string, previous?: Period): Period | undefined {
    if (previous?.next.text === text && previous.next.start <= LAST_DAY) return previous.next;
    const cached = Period.byText.get(text);
    if (cached) return cached;
    const period = parsePeriod(text);
    if (period) {
      if (Period.byText.size >= MAX_CACHED_PERIODS) Period.byText.clear();
      Period.byText.set(text, period);
    }
    return period;
  }

  /** Returns the period of a frequency in which a day lies. */
  static containing(frequency: Frequency, day: number): Period {
    let start = day;
    if (frequency === 'week') start -= weekdayOf(day);
    else if (frequency !== 'day') {
      const [year, month] = yearAndMonth(day);
      start = dayNumber(year, month - ((month - 1) % MONTHS_PER_PERIOD[frequency]), 1);
    }
    return Period.fromId(start * ID_STRIDE + FREQUENCIES.indexOf(frequency));
  }

  /** Empties the cache by id. The links between periods are cut too, or one period would keep all others in memory. */
  private static clearCache(): void {
    for (const period of Period.byId.values()) {
      period.cachedNext = undefined;
      period.cachedPrevious = undefined;
      period.cachedYearEarlier = undefined;
    }
    Period.byId.clear();
  }

  /** Returns the same as `Period.fromId`, but is faster when the id is that of the next period. */
  nextOrFromId(id: number): Period {
    return this.next.id === id ? this.next : Period.fromId(id);
  }

  get previous(): Period {
    return (this.cachedPrevious ??= Period.containing(this.frequency, this.start - 1));
  }

  /** The same period of the year before. For a week, that is the week 52 weeks earlier. */
  get aYearEarlier(): Period {
    if (this.cachedYearEarlier) return this.cachedYearEarlier;
    const date = new Date(this.start * MS_PER_DAY);
    const day =
      this.frequency === 'week' ? this.start - 364 : date.setUTCFullYear(date.getUTCFullYear() - 1) / MS_PER_DAY;
    this.cachedYearEarlier = Period.containing(this.frequency, day);
    return this.cachedYearEarlier;
  }

  get next(): Period {
    return (this.cachedNext ??= Period.containing(this.frequency, this.end + 1));
  }

  /** The year and month in which the period ends. */
  get lastMonth(): readonly [year: number, month: number] {
    return yearAndMonth(this.end);
  }

  equals(other: Period): boolean {
    return this.id === other.id;
  }

  isBefore(other: Period): boolean {
    return this.id < other.id;
  }

  toString(): string {
    return this.text;
  }
}

function yearAndMonth(day: number): [number, number] {
  const date = new Date(day * MS_PER_DAY);
  return [date.getUTCFullYear(), date.getUTCMonth() + 1];
}

function formatPeriod(frequency: Frequency, start: number): string {
  // An ISO week belongs to the year of its Thursday.
  const day = frequency === 'week' ? start + 3 : start;
  const [year, month] = yearAndMonth(day);
  const date = new Date(day * MS_PER_DAY).toISOString();
  const week = Math.floor((day - dayNumber(year, 1, 1)) / 7) + 1;
  return {
    year: date.slice(0, 4),
    'half-year': `${date.slice(0, 4)}-S${Math.ceil(month / 6)}`,
    quarter: `${date.slice(0, 4)}-Q${Math.ceil(month / 3)}`,
    month: date.slice(0, 7),
    week: `${date.slice(0, 4)}-W${String(week).padStart(2, '0')}`,
    day: date.slice(0, 10),
  }[frequency];
}

/**
 * The notations of the form "year and number". Each row has the pattern, the frequency, and a function that returns a
 * day within the nth period of a year. For a week that day is the Thursday, which decides the week's year.
 */
const NOTATIONS: readonly [RegExp, Frequency, (year: number, n: number) => number][] = [
  [/^(\d{4})(?:-A1)?$/, 'year', (year) => dayNumber(year, 1, 1)],
  [/^(\d{4})-[SH](\d)$/, 'half-year', (year, n) => dayNumber(year, 6 * n, 1)],
  [/^(\d{4})-Q(\d)$/, 'quarter', (year, n) => dayNumber(year, 3 * n, 1)],
  [/^(\d{4})-M?(\d\d)$/, 'month', (year, n) => dayNumber(year, n, 1)],
  [/^(\d{4})-W(\d\d)$/, 'week', (year, n) => Period.containing('week', dayNumber(year, 1, 4)).start + 7 * n - 4],
  [/^(\d{4})-D(\d{3})$/, 'day', (year, n) => dayNumber(year, 1, n)],
];

function parsePeriod(text: string): Period | undefined {
  if (text.startsWith('0000')) return undefined;
  const date = /^(\d{4})-(\d\d)-(\d\d)$/.exec(text);
  if (date) {
    const day = Period.containing('day', dayNumber(Number(date[1]), Number(date[2]), Number(date[3])));
    return day.text === text ? day : undefined;
  }
  for (const [pattern, frequency, dayInPeriod] of NOTATIONS) {
    const match = pattern.exec(text);
    if (!match) continue;
    const year = Number(match[1]);
    const day = dayInPeriod(year, Number(match[2]));
    // A number that is out of range, such as month 13, gives a day in another year.
    return yearAndMonth(day)[0] === year ? Period.containing(frequency, day) : undefined;
  }
  return undefined;
}
