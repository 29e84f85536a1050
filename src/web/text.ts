const LOCALE = 'en-GB';
const ZONE = 'Europe/Berlin';
const MAX_DECIMALS = 5;

/** Digits in groups of three, by a narrow space, which no reader takes for a decimal mark. It rounds nothing. */
export function figure(value: number, leastDecimals = 0): string {
  const text = String(Math.abs(value));
  const [whole = '', decimals = ''] = text.split('.');
  const padded = decimals.padEnd(leastDecimals, '0');
  const sign = value < 0 ? '−' : '';
  return sign + (text.includes('e') ? text : whole.replace(/\B(?=(\d{3})+$)/g, '\u202f') + (padded && `.${padded}`));
}

export function decimalsOf(value: number): number {
  return /\.(\d+)$/.exec(String(value))?.[1]!.length ?? 0;
}

/** Whether a value has the decimals of a calculation, where a reported one has a few. */
export function isLong(value: number): boolean {
  return decimalsOf(value) > MAX_DECIMALS + 1;
}

/** A long value is rounded for the eye, and keeps its first digits if it is tiny. */
export function shortened(value: number): number {
  if (!isLong(value)) return value;
  return Number(Math.abs(value) < 0.001 ? value.toPrecision(3) : value.toFixed(MAX_DECIMALS));
}

/** How much a value has changed, without the noise of binary arithmetic, and by how many per cent. */
export function difference(before: number, after: number): { size: string; percent: string } {
  const signed = (value: number): string => (value > 0 ? '+' : '') + figure(value);
  const size = after - before;
  const share = (100 * size) / Math.abs(before);
  return {
    size: signed(Number(size.toFixed(Math.min(20, Math.max(decimalsOf(before), decimalsOf(after))))) || size),
    percent:
      before === 0 ? '' : `${signed(Number(Math.abs(share) < 1 ? share.toPrecision(2) : share.toFixed(1)))}\u202f%`,
  };
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${figure(count)} ${count === 1 ? one : many}`;
}

/** Deadlines are Frankfurt's, so all times are shown as they were there. */
export function moment(iso: string): string {
  const time = iso.includes('T') ? ({ hour: '2-digit', minute: '2-digit' } as const) : {};
  // A time without a zone is Frankfurt's already, and not the browser's.
  const isLocal = /T[\d:.]+$/.test(iso);
  return new Date(isLocal ? `${iso}Z` : iso).toLocaleString(LOCALE, {
    day: 'numeric',
    month: 'short',
    year: 'numeric',
    ...time,
    timeZone: isLocal ? 'UTC' : ZONE,
  });
}

export function span(first: string | null, last: string | null): string {
  return first === last ? (first ?? '') : `${first} to ${last}`;
}

export function ordinal(count: number): string {
  const endings: Partial<Record<Intl.LDMLPluralRule, string>> = { one: 'st', two: 'nd', few: 'rd' };
  return `${count}${endings[new Intl.PluralRules(LOCALE, { type: 'ordinal' }).select(count)] ?? 'th'}`;
}

export function listed(items: readonly string[], type: 'conjunction' | 'disjunction' = 'conjunction'): string {
  return new Intl.ListFormat(LOCALE, { type }).format(items);
}

/** Whether a text has all the words, whatever their case or accents. */
export function fitsWords(words: string, text: string): boolean {
  const plain = (given: string): string => given.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  return (
    words === '' ||
    plain(words)
      .split(' ')
      .every((word) => plain(text).includes(word))
  );
}
