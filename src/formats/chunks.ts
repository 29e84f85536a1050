import type { DataSet, Disclosed } from '../model/queries/message.js';
import type { Series } from '../model/data/series.js';

const PIECE = 64 * 1024;

/** Writes a data set's series one by one, and gives the text in pieces that are worth a write to a socket. */
export async function* writeEach(
  dataSet: DataSet,
  write: (series: Disclosed<Series>) => string,
): AsyncGenerator<string> {
  let piece = '';
  for await (const batch of dataSet.series()) {
    for (const series of batch) {
      piece += write(series);
      if (piece.length < PIECE) continue;
      yield piece;
      piece = '';
    }
  }
  if (piece !== '') yield piece;
}
