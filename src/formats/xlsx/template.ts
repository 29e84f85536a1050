import type { Attributes } from '../../model/data/attributes.js';
import { UNIT_IDS } from '../../model/data/flags.js';
import type { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import type { Flow } from '../../model/families/flow.js';
import type { Languages } from '../../model/structures/language.js';
import { OBS_VALUE, TIME_PERIOD } from '../../model/structures/structure.js';
import { headingsOf, namedCells, writeSheet, type SheetRow } from './write-sheet.js';

/** One observation that a reporter is to fill in. */
export interface TemplateRow {
  readonly key: Key;
  readonly period: Period;
  /** The series' unit, and the confidentiality flag of its last value unless that value is free. */
  readonly attributes: Attributes;
}

/**
 * Writes a workbook for a reporter to fill in, with an empty OBS_VALUE in each row. UNIT and UNIT_MULT appear only as
 * columns of names, which are not read. So a row that is left empty sends nothing.
 */
export function writeTemplate(
  { structure, identity }: Flow,
  templateRows: readonly TemplateRow[],
  languages?: Languages,
): AsyncIterable<Buffer> {
  const observationAttributeIds = structure.attributes.filter(({ level }) => !level).map(({ id }) => id);
  const units = UNIT_IDS.flatMap((id) => structure.attribute(id) ?? []);
  const rows = templateRows.map(({ key, period, attributes }): SheetRow => [
    `${identity.id}.${key.text}`,
    period.text,
    undefined,
    ...observationAttributeIds.map((id) => attributes.get(id)),
    ...units.map((unit) => namedCells(unit, attributes.get(unit.id), languages).at(-1)),
    ...structure.dimensions.flatMap((dimension, at) => namedCells(dimension, key.codes[at], languages)),
  ]);
  return writeSheet(
    [
      'KEY',
      TIME_PERIOD,
      OBS_VALUE,
      ...observationAttributeIds,
      ...units.map(({ id }) => `${id} name`),
      ...headingsOf(structure.dimensions),
    ],
    rows,
  );
}
