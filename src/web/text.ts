const LOCALE = 'en-GB';
const FRANKFURT_ZONE = 'Europe/Berlin';
/** The number of decimals to which `roundForDisplay` rounds. */
const MAX_DECIMALS = 5;

/**
 * Formats a number without rounding it, and pads it with zeros to `minDecimals`. A narrow space separates the
 * thousands, because a comma or a point could be taken for the decimal mark.
 */
export function formatNumber(value: number, minDecimals = 0): string {
  const text = String(Math.abs(value));
  const [whole = '', decimals = ''] = text.split('.');
  const padded = decimals.padEnd(minDecimals, '0');
  const sign = value < 0 ? '−' : '';
  return sign + (text.includes('e') ? text : whole.replace(/\B(?=(\d{3})+$)/g, '\u202f') + (padded && `.${padded}`));
}

/** Returns the number of digits after the decimal point, or 0 for a number that prints with an exponent. */
export function decimalsOf(value: number): number {
  return /\.(\d+)$/.exec(String(value))?.[1]!.length ?? 0;
}

/** Whether a value has more than six decimals. A calculated value often has; a reported value has only a few. */
export function hasManyDecimals(value: number): boolean {
  return decimalsOf(value) > MAX_DECIMALS + 1;
}

/**
 * Rounds a value that has many decimals to five. A value below 0.001 keeps three significant digits instead, so that it
 * does not show as zero.
 */
export function roundForDisplay(value: number): number {
  if (!hasManyDecimals(value)) return value;
  return Number(Math.abs(value) < 0.001 ? value.toPrecision(3) : value.toFixed(MAX_DECIMALS));
}

/**
 * Formats the change between two values, as an amount and in per cent. The amount is rounded to the decimals of the two
 * values, which removes floating-point noise. The percentage is empty if `before` is zero.
 */
export function formatDifference(before: number, after: number): { size: string; percent: string } {
  const formatSigned = (value: number): string => (value > 0 ? '+' : '') + formatNumber(value);
  const size = after - before;
  const decimals = Math.min(20, Math.max(decimalsOf(before), decimalsOf(after)));
  const percent = (100 * size) / Math.abs(before);
  const roundedPercent = Number(Math.abs(percent) < 1 ? percent.toPrecision(2) : percent.toFixed(1));
  return {
    size: formatSigned(Number(size.toFixed(decimals)) || size),
    percent: before === 0 ? '' : `${formatSigned(roundedPercent)}\u202f%`,
  };
}

/** Formats a count with its noun, such as "1 code" or "12 codes". */
export function formatCount(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatNumber(count)} ${count === 1 ? singular : plural}`;
}

/** Formats an ISO date or time. Times are shown in Frankfurt time, because the deadlines are set in it. */
export function formatDateTime(iso: string): string {
  const time = iso.includes('T') ? ({ hour: '2-digit', minute: '2-digit' } as const) : {};
  // A time without a zone is already Frankfurt time. Parsing and printing it as UTC keeps the browser's zone out.
  const hasNoZone = /T[\d:.]+$/.test(iso);
  return new Date(hasNoZone ? `${iso}Z` : iso).toLocaleString(LOCALE, {
    day: 'numeric',
    month: 'short',
    year: 'numeric',
    ...time,
    timeZone: hasNoZone ? 'UTC' : FRANKFURT_ZONE,
  });
}

/** Formats a range of periods, such as "2024-01 to 2024-06". A range of one period is that period alone. */
export function formatPeriodRange(first: string | null, last: string | null): string {
  return first === last ? (first ?? '') : `${first} to ${last}`;
}

/** Formats a number as an ordinal, such as "15th". */
export function formatOrdinal(count: number): string {
  const endings: Partial<Record<Intl.LDMLPluralRule, string>> = { one: 'st', two: 'nd', few: 'rd' };
  return `${count}${endings[new Intl.PluralRules(LOCALE, { type: 'ordinal' }).select(count)] ?? 'th'}`;
}

/** Joins items as "a, b and c", or as "a, b or c" for a disjunction. */
export function formatList(items: readonly string[], type: 'conjunction' | 'disjunction' = 'conjunction'): string {
  return new Intl.ListFormat(LOCALE, { type }).format(items);
}

/** Whether `text` contains each of the space-separated `words`, ignoring case and accents. */
export function matchesWords(words: string, text: string): boolean {
  const normalise = (given: string): string => given.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  return (
    words === '' ||
    normalise(words)
      .split(' ')
      .every((word) => normalise(text).includes(word))
  );
}
