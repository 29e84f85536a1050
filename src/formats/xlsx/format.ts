/*
 * An Excel workbook (.xlsx) with a row for each observation. It has the columns of the ECB's CSV layout, but the period
 * and the value come first, and a column of names follows each column of codes:
 *
 *   KEY                 TIME_PERIOD   OBS_VALUE   OBS_STATUS   OBS_STATUS name   FREQ   FREQ name   …
 *   PRICES.M.DE.BREAD   2024-01       1.5         A            Normal value      M      Monthly     …
 *
 * Workbooks are read like any other table: `sheets.ts` turns each sheet into a grid for `readTables`.
 */

import { Attributes } from '../../model/data/attributes.js';
import { formatValue, NOT_SENT } from '../../model/data/value.js';
import { attributesIn, hasObservations, splitIntoCells, type DataMessage } from '../../model/queries/message.js';
import { OBS_VALUE, TIME_PERIOD } from '../../model/structures/structure.js';
import type { DataFormat, Presentation } from '../format.js';
import { CHANGE_COLUMNS, changeCells, distinctComponents } from '../tables/columns.js';
import { headingsOf, namedCells, WORKBOOK_TYPE, writeSheet, type SheetRow } from './write-sheet.js';

/** The workbook format. */
export const xlsx: DataFormat = {
  names: ['xlsx'],
  mediaTypes: [WORKBOOK_TYPE],
  layout: 'table',
  extension: 'xlsx',
  write: writeWorkbook,
};

function writeWorkbook(message: DataMessage, { languages }: Presentation = {}): AsyncIterable<Buffer> {
  const structures = message.flows.map(({ structure }) => structure);
  const attributes = distinctComponents(structures.flatMap((structure) => attributesIn(message, structure)));
  const components = [
    ...attributes.filter(({ level }) => !level),
    ...distinctComponents(structures.flatMap(({ dimensions }) => dimensions)),
    ...attributes.filter(({ level }) => level),
  ];
  const observationColumns = message.withoutValues ? [TIME_PERIOD] : [TIME_PERIOD, OBS_VALUE];
  const figureColumns = hasObservations(message) ? observationColumns : [];
  async function* rows(): AsyncGenerator<SheetRow> {
    for await (const dataSet of message.dataSets) {
      const { flow, action } = dataSet;
      const changes = message.hasChanges ? changeCells(dataSet) : [];
      for await (const batch of dataSet.series()) {
        for (const series of batch) {
          for (const { attributes: seriesAttributes, observation } of splitIntoCells(series, action)) {
            const rowAttributes = seriesAttributes.with(observation?.attributes ?? Attributes.none);
            const cells = components.flatMap((component) => {
              const position = flow.structure.positionOf(component.id);
              if (position !== undefined)
                return namedCells(
                  { ...component, codes: flow.structure.dimensions[position]!.codes },
                  series.key.codes[position],
                  languages,
                );
              return namedCells(
                { ...component, codes: flow.structure.attribute(component.id)?.codes },
                rowAttributes.get(component.id),
                languages,
              );
            });
            const figureCells = [
              observation?.period.text,
              action === 'Delete' ? undefined : valueCell(observation?.value ?? NOT_SENT),
            ];
            yield [
              `${flow.identity.id}.${series.key.text}`,
              ...figureCells.slice(0, figureColumns.length),
              ...cells,
              ...changes,
            ];
          }
        }
      }
    }
  }
  return writeSheet(
    ['KEY', ...figureColumns, ...headingsOf(components), ...(message.hasChanges ? CHANGE_COLUMNS : [])],
    rows(),
  );
}

/**
 * Returns the cell for a value. An empty cell means "not sent", so a missing value is written as the text NaN. Negative
 * zero is written as text too, because a workbook has no such number.
 */
function valueCell(value: number): string | number | undefined {
  if (value === NOT_SENT) return undefined;
  return Number.isNaN(value) || Object.is(value, -0) ? formatValue(value, 'NaN') : value;
}
