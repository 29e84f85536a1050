import type { Attributes } from '../../model/data/attributes.js';
import { UNIT_IDS } from '../../model/data/flags.js';
import type { Flow } from '../../model/families/flow.js';
import type { Key } from '../../model/data/key.js';
import type { Languages } from '../../model/structures/language.js';
import type { Period } from '../../model/data/period.js';
import { OBS_VALUE, TIME_PERIOD } from '../../model/structures/structure.js';
import { headingsOf, namedCells, writeSheet, type SheetRow } from './write-sheet.js';

/** One observation that a reporter is to fill in. */
export interface TemplateRow {
  readonly key: Key;
  readonly period: Period;
  /** The series' unit, and the confidentiality flag of its last value if that is not free. */
  readonly attributes: Attributes;
}

/** A workbook to fill in. It has only the names of the unit, so a row that is left empty sends nothing. */
export function writeTemplate(
  { structure, identity }: Flow,
  blanks: readonly TemplateRow[],
  languages?: Languages,
): AsyncIterable<Buffer> {
  const toFill = structure.attributes.filter(({ level }) => !level).map(({ id }) => id);
  const units = UNIT_IDS.flatMap((id) => structure.attribute(id) ?? []);
  const rows = blanks.map(({ key, period, attributes }): SheetRow => [
    `${identity.id}.${key.text}`,
    period.text,
    undefined,
    ...toFill.map((id) => attributes.get(id)),
    ...units.map((unit) => namedCells(unit, attributes.get(unit.id), languages).at(-1)),
    ...structure.dimensions.flatMap((dimension, at) => namedCells(dimension, key.codes[at], languages)),
  ]);
  return writeSheet(
    [
      'KEY',
      TIME_PERIOD,
      OBS_VALUE,
      ...toFill,
      ...units.map(({ id }) => `${id} name`),
      ...headingsOf(structure.dimensions),
    ],
    rows,
  );
}
