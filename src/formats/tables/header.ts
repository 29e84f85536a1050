/*
 * Matches the headings of a table to the components of a DSD. Headings match loosely, because a confidentiality flag
 * under `obs_conf` or `Obs conf` must not be ignored. Columns that only hold the names of codes are skipped.
 *
 *   headings   FREQ: Frequency   ref_area   REF_AREA name   Time period   OBS_VALUE
 *   ids        FREQ              REF_AREA   (skipped)       TIME_PERIOD   OBS_VALUE
 */

import { OBS_STATUS } from '../../model/data/flags.js';
import { ParseError } from '../../model/errors.js';
import { OBS_VALUE, TIME_PERIOD, type Attribute, type Structure } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import { withoutLabel } from './cell.js';
import { CHANGE_COLUMNS } from './columns.js';
import type { TableDialect } from './dialect.js';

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
  /** The columns that are neither a component of this dataflow nor part of the format. */
  readonly unknown: readonly number[];
}

/** The header row of a table of observations. */
export class TableHeader {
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

  /** Finds the column of each component of a DSD. */
  locateComponents(structure: Structure): ColumnPositions {
    this.checkFlagsHaveCodes(structure);
    const dimensions = structure.dimensions.map(({ id }) => this.positionOf(id));
    const attributes = structure.attributes
      .map((attribute) => ({ attribute, at: this.positionOf(attribute.id) }))
      .filter(({ at }) => at >= 0);
    const time = this.positionOf(TIME_PERIOD);
    const value = this.positionOf(OBS_VALUE);
    const known = new Set([...dimensions, ...attributes.map(({ at }) => at), time, value]);
    const unknown = this.ids.flatMap((id, at) =>
      id === undefined || at >= this.width || known.has(at) || this.formatColumns.includes(id) ? [] : [at],
    );
    return { dimensions, time, value, attributes, unknown };
  }

  /**
   * Throws if OBS_STATUS or an attribute that controls access has a column of names but no column of codes. Names are
   * not read, so the values would be taken as free and final.
   */
  private checkFlagsHaveCodes(structure: Structure): void {
    for (const name of this.names) {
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
