import { copyFileSync } from 'node:fs';
import { MONTHS, seriesOf, writeCsv } from './data.js';
import { GATEWAY, sideBySide, timed } from './measure.js';
import { compared, fresh, importInto, loadedStore, million, pathOf, withMemory } from './workbench.js';

/** The million stocks give a flow, an index and a growth rate each, and the euro area's series: 3.1 million results. */
export async function compilation() {
  const [loaded, db] = [await loadedStore(), fresh('compiled.db')];
  const compile = () => timed([...GATEWAY, 'compile', 'BSI', '--db', db]);
  const first = () => {
    copyFileSync(loaded, fresh('compiled.db'));
    return compile();
  };
  const german = seriesOf().filter(({ codes }) => codes[1] === 'DE');
  const flags = writeCsv(
    pathOf('flags.csv'),
    german.map((one) => ({ ...one, flag: 'C' })),
    [MONTHS - 1],
  );
  const [imported, once, again, hiding] = await sideBySide([
    () => importInto(fresh('ours.db'), million()),
    first,
    compile,
    () => importInto(db, flags),
  ]);
  return [
    compared('compile | import of its inputs', once, imported, '2', withMemory(once)),
    compared('compile again | the same', again, imported, '2', withMemory(again)),
    compared("flag a country's last month, and hide its results | the same", hiding, imported, '', withMemory(hiding)),
  ];
}
