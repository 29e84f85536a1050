/*
 * Matches the headings of a table to the components of a DSD. Headings match loosely, because a confidentiality flag
 * under `obs_conf` or `Obs conf` must not be ignored. Columns that only hold the names of codes are skipped.
 *
 *   headings   FREQ: Frequency   ref_area   REF_AREA name   Time period   OBS_VALUE
 *   ids        FREQ              REF_AREA   (skipped)       TIME_PERIOD   OBS_VALUE
 */

import { CONFIDENTIALITY_IDS, OBS_STATUS } from '../../model/data/flags.js';
import { ParseError } from '../../model/errors.js';
import { OBS_VALUE, TIME_PERIOD, type Attribute, type Structure } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import { withoutLabel } from './cell.js';
import { CHANGE_COLUMNS } from './columns.js';
import type { TableDialect } from './dialect.js';
import { isFlagHeading } from './flag-signs.js';

/** The columns of SDMX-CSV that only repeat what other columns say. They are not read. */
const REDUNDANT_COLUMNS = ['STRUCTURE_NAME', 'SERIES_KEY', 'OBS_KEY'];

/** Matches the heading of a column that holds the names of a component's codes, such as `REF_AREA name`. */
const NAME_COLUMN = /^([\w-]+) name$/i;

const MAX_COLUMNS = 2000;

/** The positions of a dataflow's components in a table. A column that the table lacks has the position -1. */
export interface ColumnPositions {
  readonly dimensions: readonly number[];
  readonly time: number;
  readonly value: number;
  readonly attributes: readonly { readonly attribute: Attribute; readonly at: number }[];
  /** The column from which the confidentiality flag is read. */
  readonly flag: number;
  /** The columns that are neither a component of this dataflow nor part of the format, and are not to be ignored. */
  readonly unknown: readonly number[];
  /** Those of the unknown columns that stand beside `flag` under another id of the flag, such as CONF_STATUS. */
  readonly secondFlags: readonly number[];
  /** The columns that are taken for columns of names, but might be something else that is not to be ignored. */
  readonly names: readonly number[];
}

/** The header row of a table of observations. */
export class TableHeader {
  /** The heading of each column as it is written. */
  readonly headings: readonly string[];
  /** The heading of each column as it is written, without a label. */
  readonly names: readonly string[];
  /** The id that each heading stands for, in upper case. It is undefined for a column of names. */
  private readonly ids: readonly (string | undefined)[];
  /** The columns that belong to the format, and not to a DSD. */
  private readonly formatColumns: readonly string[];

  constructor(
    cells: readonly string[],
    readonly line: number,
    dialect: TableDialect,
  ) {
    if (cells.length > MAX_COLUMNS) throw new ParseError(`The header has more than ${MAX_COLUMNS} columns.`, line);
    this.headings = [...cells];
    this.names = cells.map(headingOf);
    this.formatColumns = [...dialect.leadColumns, ...CHANGE_COLUMNS, ...REDUNDANT_COLUMNS];
    const ids: (string | undefined)[] = this.names.map((name) =>
      NAME_COLUMN.test(name) ? undefined : name.toUpperCase(),
    );
    // With `labels=name`, a column of names follows each component's column. Its heading is the component's name, such
    // as "Unit", which in upper case could be taken for an id.
    const first = ids.findIndex((id) => !this.formatColumns.includes(id!));
    if (ids.includes('STRUCTURE_NAME') && isLabel(this.names[first + 1] ?? '')) {
      for (let at = 0; at + 1 < ids.length; at++) {
        if (
          !this.formatColumns.includes(ids[at]!) &&
          /^[A-Z0-9_-]+$/.test(this.names[at]!) &&
          isLabel(this.names[at + 1]!)
        )
          ids[++at] = undefined;
      }
    }
    // A heading such as "Obs conf" is read as OBS_CONF, unless the table has that column too.
    for (const [at, id] of ids.entries()) {
      const meant = id?.replace(/^(OBS|TIME)[ .-]+(VALUE|STATUS|CONF|PERIOD)$/, '$1_$2');
      if (!ids.includes(meant)) ids[at] = meant;
    }
    this.ids = ids;
    const seen = new Set<string>();
    const repeated = ids.find((id) => id && seen.size === seen.add(id).size);
    if (repeated) throw new ParseError(`The column ${quote(repeated)} is there twice. Keep one.`, line);
  }

  /** The number of columns, not counting those at the end that have no heading. */
  get width(): number {
    return this.names.findLastIndex((name) => name !== '') + 1;
  }

  /** Returns the position of the column with this id, or -1. */
  positionOf(id: string): number {
    return this.ids.indexOf(id.toUpperCase());
  }

  /** Finds the column of each component of a DSD. A column under a component's own id is read even if `isIgnored`. */
  locateComponents(structure: Structure, isIgnored: (heading: string) => boolean): ColumnPositions {
    this.checkFlagsHaveCodes(structure, isIgnored);
    const dimensions = structure.dimensions.map(({ id }) => this.positionOf(id));
    const time = this.positionOf(TIME_PERIOD);
    const value = this.positionOf(OBS_VALUE);
    const located = structure.attributes.map((attribute) => ({ attribute, at: this.positionOf(attribute.id) }));
    const known = new Set([...dimensions, ...located.map(({ at }) => at), time, value]);
    const unread = [...this.ids.keys()].filter(
      (at) => at < this.width && !known.has(at) && !isIgnored(this.names[at]!) && !isIgnored(this.headings[at]!),
    );
    const otherFlags = unread.filter((at) => CONFIDENTIALITY_IDS.includes(this.flagIdAt(at)));
    const flags = located.filter(({ attribute }) => structure.confidentialityIds.includes(attribute.id));
    const flag = flags.find(({ at }) => at >= 0) ?? flags[0];
    // DSDs have several ids for the flag, and each is read as the DSD's own. The exception is a flag of observations
    // where the DSD flags whole series, because one free observation must not open the others.
    if (flag?.at === -1)
      flag.at = otherFlags.find((at) => !flag.attribute.level || this.flagIdAt(at) === 'CONF_STATUS') ?? -1;
    const flagAt = flag?.at ?? -1;
    return {
      dimensions,
      time,
      value,
      attributes: located.filter(({ at }) => at >= 0),
      flag: flagAt,
      unknown: unread.filter(
        (at) => at !== flagAt && this.ids[at] !== undefined && !this.formatColumns.includes(this.ids[at]),
      ),
      secondFlags: flagAt < 0 ? [] : otherFlags.filter((at) => at !== flagAt),
      names: unread.filter((at) => this.ids[at] === undefined && !this.isSurelyNames(at, structure)),
    };
  }

  /** Returns the id of a column with underscores for its separators, so that "Conf status" is CONF_STATUS. */
  private flagIdAt(at: number): string {
    return this.ids[at]?.replace(/[\s.-]+/g, '_') ?? '';
  }

  /**
   * Whether a column of names belongs to another column of the table. That is so for `ID name` if the table has the
   * column ID, and for a heading in words if it names the component on its left, or if that column holds flags itself.
   */
  private isSurelyNames(at: number, structure: Structure): boolean {
    const owner = NAME_COLUMN.exec(this.names[at]!)?.[1];
    if (owner !== undefined) return this.positionOf(owner) >= 0;
    const left = this.ids[at - 1] ?? '';
    const component = structure.attribute(left) ?? structure.dimensions[structure.positionOf(left) ?? -1];
    return isFlagHeading(left) || Object.values(component?.name ?? {}).includes(this.headings[at]!.trim());
  }

  /**
   * Throws if OBS_STATUS or an attribute that controls access has a column of names but no column of codes. Names are
   * not read, so the values would be taken as free and final.
   */
  private checkFlagsHaveCodes(structure: Structure, isIgnored: (heading: string) => boolean): void {
    for (const name of this.names.filter((heading) => !isIgnored(heading))) {
      const id = NAME_COLUMN.exec(name)?.[1]!.toUpperCase();
      if (id && (id === OBS_STATUS || structure.isAccessAttribute(id)) && this.positionOf(id) < 0)
        throw new ParseError(`The column ${quote(name)} is not read. Add the column ${id}, with the codes.`, this.line);
    }
  }
}

/** Returns the id in a heading, without a label and without the brackets that SDMX-CSV 2 may add, as in `ID[]`. */
export function headingOf(cell: string): string {
  return withoutLabel(cell)
    .trim()
    .replace(/\[.?\]$/, '');
}

/** Whether a heading is a name in words, such as "Reference area", and not an id. */
export function isLabel(heading: string): boolean {
  return /[a-z ]/.test(heading) && !heading.includes('_');
}
