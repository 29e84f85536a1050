import { MONTHS, range, makeSeries, writeCsv } from './data.js';
import { RUNS, sideBySide } from './measure.js';
import { comparisonRow, resetStore, importInto, millionCsv, pathOf, formatMemory } from './workbench.js';

/** Times the import of ten million observations against one million, and then a month's update into each store. */
export async function scale() {
  const tenMillion = writeCsv(pathOf('ten-million.csv'), makeSeries(10), range(0, MONTHS));
  const [small, large] = await sideBySide(
    [() => importInto(resetStore('small.db'), millionCsv()), () => importInto(resetStore('large.db'), tenMillion)],
    Math.min(RUNS, 3),
  );
  // Each run sends a further month, so that it always adds new data.
  const update = (db) => {
    let month = MONTHS;
    return () => importInto(pathOf(db), writeCsv(pathOf('month.csv'), makeSeries(), [month++]));
  };
  const [intoSmall, intoLarge] = await sideBySide([update('small.db'), update('large.db')]);
  // This deletes the large store, to free its disk space for the parts that follow.
  resetStore('large.db');
  return [
    comparisonRow('import ten times the series | import CSV', large, small, '12, 700 MB', formatMemory(large)),
    comparisonRow("a month's update into that store | into the small one", intoLarge, intoSmall, '1.5'),
  ];
}
