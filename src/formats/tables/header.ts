import { ParseError } from '../../model/errors.js';
import { OBS_STATUS } from '../../model/data/flags.js';
import { OBS_VALUE, TIME_PERIOD, type Attribute, type Structure } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import { withoutLabel } from './cell.js';
import { CHANGE_COLUMNS } from './columns.js';
import type { ReadDialect } from './dialect.js';

/** Columns of SDMX-CSV that only repeat what others say. */
const REDUNDANT = ['STRUCTURE_NAME', 'SERIES_KEY', 'OBS_KEY'];

/** The heading of a column that has the names of a component's codes. */
const NAMES = /^([\w-]+) name$/i;

const MAX_COLUMNS = 2000;

/** Where a flow's components are in a table. An absent column is at -1. */
export interface Columns {
  readonly dimensions: readonly number[];
  readonly time: number;
  readonly value: number;
  readonly attributes: readonly { readonly attribute: Attribute; readonly at: number }[];
  /** The columns that are neither this flow's nor the format's. */
  readonly foreign: readonly number[];
}

/** The first row of a table. Headings match in any case, so that a flag under `obs_conf` is not passed over. */
export class Header {
  readonly names: readonly string[];
  private readonly ids: readonly (string | undefined)[];
  private readonly own: readonly string[];

  constructor(
    cells: readonly string[],
    readonly line: number,
    dialect: ReadDialect,
  ) {
    if (cells.length > MAX_COLUMNS) throw new ParseError(`The header has more than ${MAX_COLUMNS} columns.`, line);
    this.names = cells.map(headingOf);
    this.own = [...dialect.leadColumns, ...CHANGE_COLUMNS, ...REDUNDANT];
    const ids: (string | undefined)[] = this.names.map((name) => (NAMES.test(name) ? undefined : name.toUpperCase()));
    // With labels=name, each component's column is followed by one of names, whose heading may look like an id.
    const first = ids.findIndex((id) => !this.own.includes(id!));
    if (ids.includes('STRUCTURE_NAME') && isLabel(this.names[first + 1] ?? '')) {
      for (let at = 0; at + 1 < ids.length; at++) {
        if (!this.own.includes(ids[at]!) && /^[A-Z0-9_-]+$/.test(this.names[at]!) && isLabel(this.names[at + 1]!))
          ids[++at] = undefined;
      }
    }
    // A flag under "Obs conf" must not be passed over either.
    for (const [at, id] of ids.entries()) {
      const meant = id?.replace(/^(OBS|TIME)[ .-]+(VALUE|STATUS|CONF|PERIOD)$/, '$1_$2');
      if (!ids.includes(meant)) ids[at] = meant;
    }
    this.ids = ids;
    const seen = new Set<string>();
    const repeated = ids.find((id) => id && seen.size === seen.add(id).size);
    if (repeated) throw new ParseError(`The column ${quote(repeated)} is there twice. Keep one.`, line);
  }

  /** Without the empty columns at its end. */
  get width(): number {
    return this.names.findLastIndex((name) => name !== '') + 1;
  }

  position(id: string): number {
    return this.ids.indexOf(id.toUpperCase());
  }

  columnsOf(structure: Structure): Columns {
    this.checkFlagsHaveCodes(structure);
    const dimensions = structure.dimensions.map(({ id }) => this.position(id));
    const attributes = structure.attributes
      .map((attribute) => ({ attribute, at: this.position(attribute.id) }))
      .filter(({ at }) => at >= 0);
    const [time, value] = [this.position(TIME_PERIOD), this.position(OBS_VALUE)];
    const known = new Set([...dimensions, ...attributes.map(({ at }) => at), time, value]);
    const foreign = this.ids.flatMap((id, at) =>
      id === undefined || at >= this.width || known.has(at) || this.own.includes(id) ? [] : [at],
    );
    return { dimensions, time, value, attributes, foreign };
  }

  /** Columns of names are not read, so a value whose flag stands only there would be taken for free and final. */
  private checkFlagsHaveCodes(structure: Structure): void {
    for (const name of this.names) {
      const id = NAMES.exec(name)?.[1]!.toUpperCase();
      if (id && (id === OBS_STATUS || structure.isAccessAttribute(id)) && this.position(id) < 0)
        throw new ParseError(`The column ${quote(name)} is not read. Add the column ${id}, with the codes.`, this.line);
    }
  }
}

/** The id in a heading. */
export function headingOf(cell: string): string {
  return withoutLabel(cell)
    .trim()
    .replace(/\[.?\]$/, '');
}

/** Whether a heading is words, and no id. */
export function isLabel(heading: string): boolean {
  return /[a-z ]/.test(heading) && !heading.includes('_');
}
