/** What the app reads of an SDMX-JSON 2 message in the time-series layout. */
export interface DataJson {
  readonly data: {
    readonly dataSets: readonly {
      readonly action: string;
      readonly validFrom?: string;
      readonly validTo?: string;
      readonly series: Readonly<
        Record<string, { attributes: readonly Entry[]; observations?: Readonly<Record<string, readonly Entry[]>> }>
      >;
    }[];
    readonly structures: readonly [{ readonly dimensions: Levels; readonly attributes: Levels }];
  };
}

type Entry = number | string | null;
type Levels = Readonly<Record<'series' | 'observation', readonly JsonComponent[]>>;
interface JsonComponent {
  readonly id: string;
  readonly name: string;
  readonly values?: readonly { id?: string; name?: string; value?: string; start?: string; end?: string }[];
}

/** What a dimension or an attribute has: a code with its name, or a text. */
export interface ComponentValue {
  readonly id: string;
  readonly title: string;
  readonly code?: string;
  readonly text: string;
}

export interface Point {
  readonly period: string;
  /** Its first and last second, in seconds since 1970. */
  readonly start: number;
  readonly end: number;
  readonly value: number | null;
  readonly attributes: readonly ComponentValue[];
}

export interface Line {
  readonly key: string;
  readonly codes: readonly ComponentValue[];
  readonly attributes: readonly ComponentValue[];
  readonly points: readonly Point[];
}

export interface Change {
  readonly isDelete: boolean;
  readonly time: string;
  readonly lines: readonly Line[];
}

export function changesIn({ data: { dataSets, structures } }: DataJson): Change[] {
  const [{ dimensions, attributes }] = structures;
  const pointOf = ([index, [value, ...rest]]: [string, readonly Entry[]]): Point => {
    const { id, start, end } = dimensions.observation[0]!.values![Number(index)]!;
    return {
      period: id!,
      start: Date.parse(start!) / 1000,
      end: Date.parse(end!) / 1000,
      value: typeof value === 'number' ? value : null,
      attributes: saidOf(attributes.observation, rest),
    };
  };
  return dataSets.map(({ action, validFrom, validTo, series }) => ({
    isDelete: action === 'Delete',
    time: validFrom ?? validTo ?? '',
    lines: Object.entries(series).map(([name, own]): Line => {
      const codes = saidOf(dimensions.series, name.split(':').map(Number));
      const points = Object.entries(own.observations ?? {}).map(pointOf);
      return {
        key: codes.map(({ code }) => code).join('.'),
        codes,
        attributes: saidOf(attributes.series, own.attributes),
        points,
      };
    }),
  }));
}

function saidOf(components: readonly JsonComponent[], entries: readonly Entry[]): ComponentValue[] {
  return components.flatMap(({ id, name: title, values }, at) => {
    const entry = entries[at] ?? null;
    const found = entry === null ? undefined : (values?.[Number(entry)] ?? { value: String(entry) });
    return found ? { id, title, code: found.id, text: found.name ?? found.value! } : [];
  });
}

export function said(attributes: readonly ComponentValue[], id: string): ComponentValue | undefined {
  return attributes.find((one) => one.id === id);
}

/** Such as "Euro, millions". */
export function unitOf({ attributes }: Line): string {
  const [unit, scale] = [said(attributes, 'UNIT') ?? said(attributes, 'UNIT_MEASURE'), said(attributes, 'UNIT_MULT')];
  return (
    [unit?.text, scale && scale.code !== '0' ? scale.text.toLowerCase() : undefined].filter(Boolean).join(', ') ||
    'No unit is given'
  );
}

/** Names each line by the dimensions in which the lines differ. */
export function namesOf(lines: readonly Line[], byCodes = false): string[] {
  const differs = (at: number): boolean => lines.some(({ codes }) => codes[at]!.code !== lines[0]!.codes[at]!.code);
  return lines.map(
    ({ codes, key }) =>
      codes
        .filter((_, at) => differs(at))
        .map(({ code, text }) => (byCodes ? code : `${text} (${code})`))
        .join(' · ') || key,
  );
}
