import { Attributes } from '../../model/data/attributes.js';
import { attributesIn, cellsOf, hasObservations, type DataMessage } from '../../model/queries/message.js';
import { OBS_VALUE, TIME_PERIOD } from '../../model/structures/structure.js';
import { formatValue, NOT_SENT } from '../../model/data/value.js';
import { CHANGE_COLUMNS, changeCells, distinctComponents } from '../tables/columns.js';
import type { DataFormat, Presentation } from '../format.js';
import { headingsOf, namedCells, WORKBOOK_TYPE, writeSheet, type SheetRow } from './write-sheet.js';

/** A workbook with the columns of the ECB's CSV layout, where the figures come first. It is read as any table is. */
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
  const figures = !hasObservations(message) ? [] : message.withoutValues ? [TIME_PERIOD] : [TIME_PERIOD, OBS_VALUE];
  async function* rows(): AsyncGenerator<SheetRow> {
    for await (const dataSet of message.dataSets) {
      const { flow, action } = dataSet;
      const changes = message.hasChanges ? changeCells(dataSet) : [];
      for await (const batch of dataSet.series()) {
        for (const series of batch) {
          for (const { attributes: above, observation } of cellsOf(series, action)) {
            const own = above.with(observation?.attributes ?? Attributes.none);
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
                own.get(component.id),
                languages,
              );
            });
            const shown = [
              observation?.period.text,
              action === 'Delete' ? undefined : valueCell(observation?.value ?? NOT_SENT),
            ];
            yield [`${flow.identity.id}.${series.key.text}`, ...shown.slice(0, figures.length), ...cells, ...changes];
          }
        }
      }
    }
  }
  return writeSheet(
    ['KEY', ...figures, ...headingsOf(components), ...(message.hasChanges ? CHANGE_COLUMNS : [])],
    rows(),
  );
}

/** An empty cell sends nothing, so a missing value is the text NaN. A workbook has no negative zero either. */
function valueCell(value: number): string | number | undefined {
  if (value === NOT_SENT) return undefined;
  return Number.isNaN(value) || Object.is(value, -0) ? formatValue(value, 'NaN') : value;
}
