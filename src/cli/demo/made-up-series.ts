/*
 * Makes up plausible banking statistics for the demo. Each value is a function of the series key and the period, so
 * every run gives the same numbers. For example, a stock is the country's size, times a steady growth, times a slow
 * wave, with a little noise that comes from a hash of the key and the period.
 */
import type { Period } from '../../model/data/period.js';

/** The euro area's countries, each with a rough size of its banks' loans to firms, in billions of euro. */
export const COUNTRY_SIZES: Readonly<Record<string, number>> = {
  AT: 190, BE: 150, BG: 22, CY: 12, DE: 1150, EE: 9, ES: 480, FI: 95, FR: 1250, GR: 65, HR: 14,
  IE: 35, IT: 660, LT: 10, LU: 70, LV: 6, MT: 5, NL: 330, PT: 75, SI: 10, SK: 22,
}; // prettier-ignore

/** A made-up series, whose value depends on nothing but its key and the period. */
export interface MadeUpSeries {
  readonly key: string;
  /** Returns the value for a period. A provisional value, as in a first report, may differ a little from the final. */
  value(period: Period, isProvisional: boolean): number;
}

type ValueFunction = MadeUpSeries['value'];

/**
 * The kinds of loan. Each has its BS_ITEM, its counterpart sector, its size as a multiple of the loans to firms, its
 * interest margin in percentage points, and the share of each original maturity.
 */
const LOANS = [
  { item: 'A20', sector: '2240', size: 1, margin: 1.5, shares: { F: 0.2, I: 0.25, J: 0.55 } },
  { item: 'A21', sector: '2250', size: 0.15, margin: 5.2, shares: { F: 0.15, I: 0.3, J: 0.55 } },
  { item: 'A22', sector: '2250', size: 1.05, margin: 1.7, shares: { F: 0.01, I: 0.03, J: 0.96 } },
];

/** The size of each kind of households' deposits, by BS_ITEM, as a multiple of the loans to firms. */
const DEPOSITS = { L21: 1.1, L22: 0.35, L23: 0.45, L24: 0.002 };

/** Makes a country's BSI series: loans by maturity, and households' deposits. Each total is the sum of its parts. */
export function makeBalanceSheet(area: string): MadeUpSeries[] {
  const keyOf = (item: string, maturity: string, sector: string): string =>
    `M.${area}.N.A.${item}.${maturity}.1.U2.${sector}.Z01.E`;
  const withTotal = (totalKey: string, parts: MadeUpSeries[]): MadeUpSeries[] => [
    {
      key: totalKey,
      value: (period, isProvisional) => parts.reduce((sum, part) => sum + part.value(period, isProvisional), 0),
    },
    ...parts,
  ];
  const makePart = (key: string, size: number): MadeUpSeries => ({
    key,
    value: makeStock(key, COUNTRY_SIZES[area]! * 1000 * size),
  });
  return [
    ...LOANS.flatMap(({ item, sector, size, shares }) =>
      withTotal(
        keyOf(item, 'A', sector),
        Object.entries(shares).map(([maturity, share]) => makePart(keyOf(item, maturity, sector), size * share)),
      ),
    ),
    ...withTotal(
      keyOf('L20', 'A', '2250'),
      Object.entries(DEPOSITS).map(([item, size]) => makePart(keyOf(item, 'A', '2250'), size)),
    ),
  ];
}

/** Makes a country's MIR series: rates on outstanding loans, and the rate and volume of new housing loans. */
export function makeInterestRates(area: string): MadeUpSeries[] {
  const makeRate = (key: string, margin: number, passThrough: number): MadeUpSeries => ({
    key,
    value: (period, isProvisional) =>
      round(
        margin +
          0.8 * hashToFraction(area) +
          passThrough * policyRate(yearOf(period)) +
          0.04 * hashToFraction(key + period.text) +
          (isProvisional ? 0.01 : 0),
        2,
      ),
  });
  const volumeKey = `M.${area}.B.A2C.A.B.A.2250.EUR.N`;
  return [
    ...LOANS.map(({ item, sector, margin }) => makeRate(`M.${area}.B.${item}.A.R.A.${sector}.EUR.O`, margin, 0.45)),
    makeRate(`M.${area}.B.A2C.A.R.A.2250.EUR.N`, 1.3, 0.65),
    {
      key: volumeKey,
      value: (period) =>
        Math.round(
          COUNTRY_SIZES[area]! *
            (15 - policyRate(yearOf(period))) *
            (0.9 + 0.2 * hashToFraction(volumeKey + period.text)),
        ),
    },
  ];
}

/** Makes a country's SSI series: the five largest banks' share, the Herfindahl index, employees and offices. */
export function makeStructuralIndicators(area: string): MadeUpSeries[] {
  const size = COUNTRY_SIZES[area]!;
  const topFiveShare = (period: Period): number =>
    92 - 7.5 * Math.log(size) + 0.3 * (yearOf(period) - 2020) + hashToFraction(area + period.text);
  const makeShrinkingCount =
    (perBillion: number): ValueFunction =>
    (period) =>
      Math.round(
        perBillion * size ** 0.85 * 0.975 ** (yearOf(period) - 2020) * (1 + 0.01 * hashToFraction(area + period.text)),
      );
  return [
    { key: `A.${area}.122C.S10.X.U6.Z0Z.Z`, value: (period) => round(topFiveShare(period), 4) },
    { key: `A.${area}.122C.H10.X.U6.Z0Z.Z`, value: (period) => round((topFiveShare(period) / 100) ** 2 / 4, 4) },
    { key: `A.${area}.122C.N30.1.A1.Z0Z.Z`, value: makeShrinkingCount(1100) },
    { key: `A.${area}.122C.N40.1.A1.Z0Z.Z`, value: makeShrinkingCount(60) },
  ];
}

function makeStock(key: string, size: number): ValueFunction {
  const growth = 0.005 + 0.04 * hashToFraction(key);
  const phase = 6 * hashToFraction(`${key} phase`);
  return (period, isProvisional) => {
    const years = yearOf(period) - 2020;
    const swing = 0.03 * Math.sin(years / 1.3 + phase) + 0.003 * hashToFraction(key + period.text);
    return Math.round(size * Math.exp(growth * years + swing) * (isProvisional ? 0.999 : 1));
  };
}

/** Returns a policy rate in per cent. It is near zero until 2022, rises to four in 2024, and then falls to two. */
function policyRate(year: number): number {
  const step = (middle: number): number => 1 / (1 + Math.exp((middle - year) * 4));
  return 4.1 * step(2023.1) - 2 * step(2025);
}

/** Returns the end of a period as a year with a fraction, such as 2024.5. */
function yearOf({ end }: Period): number {
  return 1970 + end / 365.25;
}

/** Hashes a text to a number from 0 to 1, which looks random and is the same on every run. */
function hashToFraction(text: string): number {
  let hash = 2166136261;
  for (const character of text) hash = Math.imul(hash ^ character.charCodeAt(0), 16777619);
  return (Math.imul(hash ^ (hash >>> 15), 2246822519) >>> 0) / 2 ** 32;
}

function round(value: number, decimals: number): number {
  return Number(value.toFixed(decimals));
}
