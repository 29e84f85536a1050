import { FORMAT_NAMES } from '#src/formats/data-formats.js';
import { timed, warmSideBySide, withServer } from './measure.js';
import { compared, loadedStore, serving } from './workbench.js';

/** Each format has a server of its own, so that its growth in memory is its own. */
export async function formats() {
  const rows = [];
  // A workbook is for people, and no format for time series in bulk.
  for (const format of FORMAT_NAMES.filter((name) => !['csvdata', 'xlsx'].includes(name))) {
    await withServer(serving(await loadedStore()), async (server) => {
      const before = server.resident();
      const fetchAs = (name) => () =>
        timed(['curl', '--silent', '--fail', `${server.url}/service/data/BSI?format=${name}`]);
      const [ours, csv] = await warmSideBySide([fetchAs(format), fetchAs('csvdata')]);
      rows.push(
        compared(`all data as ${format} | as csvdata`, ours, csv, '3', `, +${Math.round(server.peak() - before)} MB`),
      );
    });
  }
  return rows;
}
