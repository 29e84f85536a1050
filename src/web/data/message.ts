/*
 * Reads the gateway's SDMX-JSON 2 data messages into series that carry their codes, names and attributes.
 *
 * SDMX-JSON refers to codes and periods by their positions in the message's structure. For example, the series "0:1"
 * has the first listed code of the first dimension and the second listed code of the second, so its key may be `M.FR`.
 */

/** The parts of an SDMX-JSON 2 data message, in the time-series layout, that the app reads. */
export interface DataJson {
  readonly data: {
    readonly dataSets: readonly {
      readonly action: string;
      readonly validFrom?: string;
      readonly validTo?: string;
      readonly series: Readonly<
        Record<
          string,
          { attributes: readonly JsonEntry[]; observations?: Readonly<Record<string, readonly JsonEntry[]>> }
        >
      >;
    }[];
    readonly structures: readonly [{ readonly dimensions: ComponentsByLevel; readonly attributes: ComponentsByLevel }];
  };
}

/** An observation's value, an attribute's own text, or a position in a component's list of `values`. */
type JsonEntry = number | string | null;
type ComponentsByLevel = Readonly<Record<'series' | 'observation', readonly JsonComponent[]>>;
interface JsonComponent {
  readonly id: string;
  readonly name: string;
  readonly values?: readonly { id?: string; name?: string; value?: string; start?: string; end?: string }[];
}

/** The value of one dimension or attribute: either a code with its name, or a free text. */
export interface ComponentValue {
  /** The id of the dimension or attribute, such as REF_AREA. */
  readonly id: string;
  /** The name of the dimension or attribute, such as "Reference area". */
  readonly title: string;
  /** The code, such as `DE`. A free text has no code. */
  readonly code?: string;
  /** The name of the code, or the free text. */
  readonly text: string;
}

/** One observation of a series. Its value is null if it is missing or masked. */
export interface ParsedObservation {
  readonly period: string;
  /** The first second of the period, in seconds since 1970. */
  readonly start: number;
  /** The last second of the period, in seconds since 1970. */
  readonly end: number;
  readonly value: number | null;
  readonly attributes: readonly ComponentValue[];
}

/** One series of a data set. `codes` has the code of each dimension, in key order. */
export interface ParsedSeries {
  readonly key: string;
  readonly codes: readonly ComponentValue[];
  readonly attributes: readonly ComponentValue[];
  readonly observations: readonly ParsedObservation[];
}

/** One data set of a message. With `includeHistory`, it holds what one commit wrote, or what that commit deleted. */
export interface ParsedDataSet {
  readonly isDelete: boolean;
  /** The time of the commit, or an empty text if the message gives none. */
  readonly time: string;
  readonly series: readonly ParsedSeries[];
}

/** Returns the data sets of a message, with every position replaced by the code or period that it refers to. */
export function parseDataSets({ data: { dataSets, structures } }: DataJson): ParsedDataSet[] {
  const [{ dimensions, attributes }] = structures;
  const parseObservation = ([index, [value, ...attributeEntries]]: [
    string,
    readonly JsonEntry[],
  ]): ParsedObservation => {
    const { id, start, end } = dimensions.observation[0]!.values![Number(index)]!;
    return {
      period: id!,
      start: Date.parse(start!) / 1000,
      end: Date.parse(end!) / 1000,
      value: typeof value === 'number' ? value : null,
      attributes: resolveEntries(attributes.observation, attributeEntries),
    };
  };
  return dataSets.map(({ action, validFrom, validTo, series }) => ({
    isDelete: action === 'Delete',
    time: validFrom ?? validTo ?? '',
    series: Object.entries(series).map(([positions, content]): ParsedSeries => {
      const codes = resolveEntries(dimensions.series, positions.split(':').map(Number));
      const observations = Object.entries(content.observations ?? {}).map(parseObservation);
      return {
        key: codes.map(({ code }) => code).join('.'),
        codes,
        attributes: resolveEntries(attributes.series, content.attributes),
        observations,
      };
    }),
  }));
}

/** Looks up each component's entry in its list of `values`. A component without an entry is left out. */
function resolveEntries(components: readonly JsonComponent[], entries: readonly JsonEntry[]): ComponentValue[] {
  return components.flatMap(({ id, name: title, values }, index) => {
    const entry = entries[index] ?? null;
    const found = entry === null ? undefined : (values?.[Number(entry)] ?? { value: String(entry) });
    return found ? { id, title, code: found.id, text: found.name ?? found.value! } : [];
  });
}

/** Returns the value of the dimension or attribute with this id, if there is one. */
export function findComponent(components: readonly ComponentValue[], id: string): ComponentValue | undefined {
  return components.find((component) => component.id === id);
}

/** Describes a series' unit from UNIT (or UNIT_MEASURE) and UNIT_MULT, such as "Euro, millions". */
export function describeUnit({ attributes }: ParsedSeries): string {
  const unit = findComponent(attributes, 'UNIT') ?? findComponent(attributes, 'UNIT_MEASURE');
  const multiplier = findComponent(attributes, 'UNIT_MULT');
  const scale = multiplier && multiplier.code !== '0' ? multiplier.text.toLowerCase() : undefined;
  return [unit?.text, scale].filter(Boolean).join(', ') || 'No unit is given';
}

/**
 * Names each series by the dimensions in which the series differ, such as "Germany (DE)", or "DE" with `codesOnly`.
 * A single series is named by its key.
 */
export function nameSeries(seriesList: readonly ParsedSeries[], codesOnly = false): string[] {
  const differs = (index: number): boolean =>
    seriesList.some(({ codes }) => codes[index]!.code !== seriesList[0]!.codes[index]!.code);
  return seriesList.map(
    ({ codes, key }) =>
      codes
        .filter((_, index) => differs(index))
        .map(({ code, text }) => (codesOnly ? code : `${text} (${code})`))
        .join(' · ') || key,
  );
}
