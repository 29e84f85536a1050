import { FORMAT_NAMES } from '#src/formats/data-formats.js';
import { timeCommand, warmSideBySide, withServer } from './measure.js';
import { comparisonRow, loadedStore, serveCommand } from './workbench.js';

/**
 * Times the download of a million observations in each format, against the same download as CSV. Each format gets a new
 * server, so that the growth in memory that is reported for it does not include another format's.
 */
export async function formats() {
  const rows = [];
  // The format csvdata is the baseline. A workbook is meant for people to read, and not for data in bulk.
  for (const format of FORMAT_NAMES.filter((name) => !['csvdata', 'xlsx'].includes(name))) {
    await withServer(serveCommand(await loadedStore()), async (server) => {
      const before = server.resident();
      const fetchAs = (name) => () =>
        timeCommand(['curl', '--silent', '--fail', `${server.url}/service/data/BSI?format=${name}`]);
      const [ours, csv] = await warmSideBySide([fetchAs(format), fetchAs('csvdata')]);
      rows.push(
        comparisonRow(
          `all data as ${format} | as csvdata`,
          ours,
          csv,
          '3',
          `, +${Math.round(server.peak() - before)} MB`,
        ),
      );
    });
  }
  return rows;
}
