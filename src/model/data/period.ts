/** The length of a period. */
export type Frequency = (typeof FREQUENCIES)[number];

/** A period's id holds the position in this list, and stored blocks hold ids: only ever append to it. */
const FREQUENCIES = ['year', 'half-year', 'quarter', 'month', 'week', 'day'] as const;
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

const MONTHS = { year: 12, 'half-year': 6, quarter: 3, month: 1 } as const;
const DURATIONS = { year: 'P1Y', 'half-year': 'P6M', quarter: 'P3M', month: 'P1M', week: 'P7D', day: 'P1D' } as const;
const DAY = 86_400_000;
const LAST_DAY = dayNumber(9999, 12, 31);
const CACHE_SIZE = 100_000;

/** The frequency that a FREQ code stands for, if its periods have a fixed length. */
export function frequencyOf(code: string): Frequency | undefined {
  return FREQUENCY_CODES.get(code);
}

/** The usual FREQ code of a frequency. */
export function frequencyCode(frequency: Frequency): string {
  return [...FREQUENCY_CODES].find(([, own]) => own === frequency)![0];
}

/** The ISO 8601 duration of one period, which is what TIME_FORMAT holds. */
export function durationOf(frequency: Frequency): string {
  return DURATIONS[frequency];
}

/** Days since 1970-01-01. The month counts from 1, and overflows into the year. */
export function dayNumber(year: number, month: number, day: number): number {
  return new Date(0).setUTCFullYear(year, month - 1, day) / DAY;
}

/** 0 for a Monday, 6 for a Sunday. */
export function weekdayOf(day: number): number {
  return (((day + 3) % 7) + 7) % 7;
}

/** A year, half-year, quarter, month, ISO week or day. */
export class Period {
  // A million observations share a few hundred periods, so each is built once.
  private static readonly byId = new Map<number, Period>();
  private static readonly byText = new Map<string, Period>();

  /** Orders periods by time, and identifies them in stored blocks. */
  readonly id: number;
  /** The last day, as a day number. */
  readonly end: number;
  readonly text: string;
  private following: Period | undefined;
  private preceding: Period | undefined;
  private yearBefore: Period | undefined;

  private constructor(
    readonly frequency: Frequency,
    /** The first day, as a day number. */
    readonly start: number,
  ) {
    this.id = start * ID_STRIDE + FREQUENCIES.indexOf(frequency);
    const [year, month] = yearAndMonth(start);
    if (frequency === 'day') this.end = start;
    else if (frequency === 'week') this.end = start + 6;
    else this.end = dayNumber(year, month + MONTHS[frequency], 1) - 1;
    this.text = formatPeriod(frequency, start);
  }

  static fromId(id: number): Period {
    let period = Period.byId.get(id);
    if (!period) {
      const start = Math.floor(id / ID_STRIDE);
      const frequency = FREQUENCIES[id - start * ID_STRIDE];
      if (!frequency) throw new RangeError(`${id} is not the id of a period`);
      if (Period.byId.size >= CACHE_SIZE) Period.forget();
      Period.byId.set(id, (period = new Period(frequency, start)));
    }
    return period;
  }

  /**
   * Reads the standard's Gregorian and reporting periods. Undefined if the text is no real period.
   * It is faster if it is given the period that this one is likely to follow.
   */
  static parse(text: string, before?: Period): Period | undefined {
    if (before?.next.text === text && before.next.start <= LAST_DAY) return before.next;
    let period = Period.byText.get(text);
    if (!period && (period = read(text))) {
      if (Period.byText.size >= CACHE_SIZE) Period.byText.clear();
      Period.byText.set(text, period);
    }
    return period;
  }

  static containing(frequency: Frequency, day: number): Period {
    let start = day;
    if (frequency === 'week') start -= weekdayOf(day);
    else if (frequency !== 'day') {
      const [year, month] = yearAndMonth(day);
      start = dayNumber(year, month - ((month - 1) % MONTHS[frequency]), 1);
    }
    return Period.fromId(start * ID_STRIDE + FREQUENCIES.indexOf(frequency));
  }

  private static forget(): void {
    for (const period of Period.byId.values()) period.following = period.preceding = period.yearBefore = undefined;
    Period.byId.clear();
  }

  /** The period with an id, found faster where it is likely to follow this one. */
  followedBy(id: number): Period {
    return this.next.id === id ? this.next : Period.fromId(id);
  }

  get previous(): Period {
    return (this.preceding ??= Period.containing(this.frequency, this.start - 1));
  }

  /** The same period of the year before. For a week, that is 52 weeks back. */
  get aYearEarlier(): Period {
    if (this.yearBefore) return this.yearBefore;
    const date = new Date(this.start * DAY);
    const day = this.frequency === 'week' ? this.start - 364 : date.setUTCFullYear(date.getUTCFullYear() - 1) / DAY;
    return (this.yearBefore = Period.containing(this.frequency, day));
  }

  get next(): Period {
    return (this.following ??= Period.containing(this.frequency, this.end + 1));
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
  const date = new Date(day * DAY);
  return [date.getUTCFullYear(), date.getUTCMonth() + 1];
}

function formatPeriod(frequency: Frequency, start: number): string {
  // An ISO week belongs to the year of its Thursday.
  const day = frequency === 'week' ? start + 3 : start;
  const [year, month] = yearAndMonth(day);
  const date = new Date(day * DAY).toISOString();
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

/** A spelling, its frequency, and the day on which its nth period of a year lies. */
const SPELLINGS: readonly [RegExp, Frequency, (year: number, n: number) => number][] = [
  [/^(\d{4})(?:-A1)?$/, 'year', (year) => dayNumber(year, 1, 1)],
  [/^(\d{4})-[SH](\d)$/, 'half-year', (year, n) => dayNumber(year, 6 * n, 1)],
  [/^(\d{4})-Q(\d)$/, 'quarter', (year, n) => dayNumber(year, 3 * n, 1)],
  [/^(\d{4})-M?(\d\d)$/, 'month', (year, n) => dayNumber(year, n, 1)],
  [/^(\d{4})-W(\d\d)$/, 'week', (year, n) => Period.containing('week', dayNumber(year, 1, 4)).start + 7 * n - 4],
  [/^(\d{4})-D(\d{3})$/, 'day', (year, n) => dayNumber(year, 1, n)],
];

function read(text: string): Period | undefined {
  if (text.startsWith('0000')) return undefined;
  const date = /^(\d{4})-(\d\d)-(\d\d)$/.exec(text);
  if (date) {
    const day = Period.containing('day', dayNumber(Number(date[1]), Number(date[2]), Number(date[3])));
    return day.text === text ? day : undefined;
  }
  for (const [pattern, frequency, dayIn] of SPELLINGS) {
    const match = pattern.exec(text);
    if (!match) continue;
    const year = Number(match[1]);
    const day = dayIn(year, Number(match[2]));
    return yearAndMonth(day)[0] === year ? Period.containing(frequency, day) : undefined;
  }
  return undefined;
}
