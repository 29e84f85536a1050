import { MONTHS, range, seriesOf, writeCsv } from './data.js';
import { RUNS, sideBySide } from './measure.js';
import { compared, fresh, importInto, million, pathOf, withMemory } from './workbench.js';

export async function scale() {
  const tenMillion = writeCsv(pathOf('ten-million.csv'), seriesOf(10), range(0, MONTHS));
  const [small, large] = await sideBySide(
    [() => importInto(fresh('small.db'), million()), () => importInto(fresh('large.db'), tenMillion)],
    Math.min(RUNS, 3),
  );
  const update = (db) => {
    let month = MONTHS;
    return () => importInto(pathOf(db), writeCsv(pathOf('month.csv'), seriesOf(), [month++]));
  };
  const [intoSmall, intoLarge] = await sideBySide([update('small.db'), update('large.db')]);
  fresh('large.db');
  return [
    compared('import ten times the series | import CSV', large, small, '12, 700 MB', withMemory(large)),
    compared("a month's update into that store | into the small one", intoLarge, intoSmall, '1.5'),
  ];
}
