import { copyFileSync } from 'node:fs';
import { MONTHS, makeSeries, writeCsv } from './data.js';
import { GATEWAY, sideBySide, timeCommand } from './measure.js';
import { comparisonRow, resetStore, importInto, loadedStore, millionCsv, pathOf, formatMemory } from './workbench.js';

/**
 * Times `compile` on a million stocks, against their import. Each stock gives transactions, an index and a growth rate,
 * which with the euro area's series makes 3.1 million results. It also times a second run that changes nothing, and a
 * file that flags one country's last month as confidential, which must hide the values derived from it.
 */
export async function compilation() {
  const loaded = await loadedStore();
  const db = resetStore('compiled.db');
  const compile = () => timeCommand([...GATEWAY, 'compile', 'BSI', '--db', db]);
  const compileFromScratch = () => {
    copyFileSync(loaded, resetStore('compiled.db'));
    return compile();
  };
  const german = makeSeries().filter(({ codes }) => codes[1] === 'DE');
  const flags = writeCsv(
    pathOf('flags.csv'),
    german.map((series) => ({ ...series, flag: () => 'C' })),
    [MONTHS - 1],
  );
  const [imported, firstRun, again, flagging] = await sideBySide([
    () => importInto(resetStore('ours.db'), millionCsv()),
    compileFromScratch,
    compile,
    () => importInto(db, flags),
  ]);
  return [
    comparisonRow('compile | import of its inputs', firstRun, imported, '2', formatMemory(firstRun)),
    comparisonRow('compile again | the same', again, imported, '2', formatMemory(again)),
    comparisonRow(
      "flag a country's last month, and hide its results | the same",
      flagging,
      imported,
      '',
      formatMemory(flagging),
    ),
  ];
}
