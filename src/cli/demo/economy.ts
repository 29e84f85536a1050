import type { Period } from '../../model/data/period.js';

/** The euro area's countries, each with a rough size of its banks' loans to firms, in billions of euro. */
export const COUNTRIES: Readonly<Record<string, number>> = {
  AT: 190, BE: 150, BG: 22, CY: 12, DE: 1150, EE: 9, ES: 480, FI: 95, FR: 1250, GR: 65, HR: 14,
  IE: 35, IT: 660, LT: 10, LU: 70, LV: 6, MT: 5, NL: 330, PT: 75, SI: 10, SK: 22,
}; // prettier-ignore

/** A made-up series, whose value depends on nothing but its key and the period. */
export interface MadeUpSeries {
  readonly key: string;
  /** `draft` gives the slightly different figure of a first report. */
  value(period: Period, draft: boolean): number;
}

type Figure = MadeUpSeries['value'];

/** Items with their counterpart sector, their size against loans to firms, their usual rate, and their maturities' shares. */
const LOANS = [
  { item: 'A20', sector: '2240', size: 1, margin: 1.5, shares: { F: 0.2, I: 0.25, J: 0.55 } },
  { item: 'A21', sector: '2250', size: 0.15, margin: 5.2, shares: { F: 0.15, I: 0.3, J: 0.55 } },
  { item: 'A22', sector: '2250', size: 1.05, margin: 1.7, shares: { F: 0.01, I: 0.03, J: 0.96 } },
];

const DEPOSITS = { L21: 1.1, L22: 0.35, L23: 0.45, L24: 0.002 };

/** Loans by maturity and households' deposits by kind. Each total is the sum of its parts. */
export function balanceSheet(area: string): MadeUpSeries[] {
  const key = (item: string, maturity: string, sector: string): string =>
    `M.${area}.N.A.${item}.${maturity}.1.U2.${sector}.Z01.E`;
  const withTotal = (total: string, parts: MadeUpSeries[]): MadeUpSeries[] => [
    { key: total, value: (period, draft) => parts.reduce((sum, part) => sum + part.value(period, draft), 0) },
    ...parts,
  ];
  const part = (name: string, size: number): MadeUpSeries => ({
    key: name,
    value: stock(name, COUNTRIES[area]! * 1000 * size),
  });
  return [
    ...LOANS.flatMap(({ item, sector, size, shares }) =>
      withTotal(
        key(item, 'A', sector),
        Object.entries(shares).map(([maturity, share]) => part(key(item, maturity, sector), size * share)),
      ),
    ),
    ...withTotal(
      key('L20', 'A', '2250'),
      Object.entries(DEPOSITS).map(([item, size]) => part(key(item, 'A', '2250'), size)),
    ),
  ];
}

/** Rates on outstanding loans, and the rate and volume of new loans for house purchase. */
export function interestRates(area: string): MadeUpSeries[] {
  const rate = (key: string, margin: number, passThrough: number): MadeUpSeries => ({
    key,
    value: (period, draft) =>
      round(
        margin +
          0.8 * random(area) +
          passThrough * policyRate(yearOf(period)) +
          0.04 * random(key + period.text) +
          (draft ? 0.01 : 0),
        2,
      ),
  });
  const volume = `M.${area}.B.A2C.A.B.A.2250.EUR.N`;
  return [
    ...LOANS.map(({ item, sector, margin }) => rate(`M.${area}.B.${item}.A.R.A.${sector}.EUR.O`, margin, 0.45)),
    rate(`M.${area}.B.A2C.A.R.A.2250.EUR.N`, 1.3, 0.65),
    {
      key: volume,
      value: (period) =>
        Math.round(COUNTRIES[area]! * (15 - policyRate(yearOf(period))) * (0.9 + 0.2 * random(volume + period.text))),
    },
  ];
}

/** Offices, employees and the concentration of banking. */
export function structuralIndicators(area: string): MadeUpSeries[] {
  const size = COUNTRIES[area]!;
  const share = (period: Period): number =>
    92 - 7.5 * Math.log(size) + 0.3 * (yearOf(period) - 2020) + random(area + period.text);
  const shrinking =
    (perBillion: number): Figure =>
    (period) =>
      Math.round(
        perBillion * size ** 0.85 * 0.975 ** (yearOf(period) - 2020) * (1 + 0.01 * random(area + period.text)),
      );
  return [
    { key: `A.${area}.122C.S10.X.U6.Z0Z.Z`, value: (period) => round(share(period), 4) },
    { key: `A.${area}.122C.H10.X.U6.Z0Z.Z`, value: (period) => round((share(period) / 100) ** 2 / 4, 4) },
    { key: `A.${area}.122C.N30.1.A1.Z0Z.Z`, value: shrinking(1100) },
    { key: `A.${area}.122C.N40.1.A1.Z0Z.Z`, value: shrinking(60) },
  ];
}

function stock(key: string, size: number): Figure {
  const [growth, phase] = [0.005 + 0.04 * random(key), 6 * random(`${key} phase`)];
  return (period, draft) => {
    const years = yearOf(period) - 2020;
    const swing = 0.03 * Math.sin(years / 1.3 + phase) + 0.003 * random(key + period.text);
    return Math.round(size * Math.exp(growth * years + swing) * (draft ? 0.999 : 1));
  };
}

/** Near zero until 2022, up to four per cent in 2024, and then down to two. */
function policyRate(year: number): number {
  const step = (middle: number): number => 1 / (1 + Math.exp((middle - year) * 4));
  return 4.1 * step(2023.1) - 2 * step(2025);
}

function yearOf({ end }: Period): number {
  return 1970 + end / 365.25;
}

/** A number from 0 to 1 that is always the same for one text. */
function random(text: string): number {
  let hash = 2166136261;
  for (const character of text) hash = Math.imul(hash ^ character.charCodeAt(0), 16777619);
  return (Math.imul(hash ^ (hash >>> 15), 2246822519) >>> 0) / 2 ** 32;
}

function round(value: number, decimals: number): number {
  return Number(value.toFixed(decimals));
}
