import type { Series } from '../model/data/series.js';
import type { DataSet, Disclosed } from '../model/queries/message.js';

/** The number of characters to collect before yielding. A socket write for each small series would be slow. */
const CHUNK_LENGTH = 64 * 1024;

/** Formats each series of a data set with `write`, and yields the text in chunks of about 64 KiB or more. */
export async function* writeSeriesInChunks(
  dataSet: DataSet,
  write: (series: Disclosed<Series>) => string,
): AsyncGenerator<string> {
  let chunk = '';
  for await (const batch of dataSet.series()) {
    for (const series of batch) {
      chunk += write(series);
      if (chunk.length < CHUNK_LENGTH) continue;
      yield chunk;
      chunk = '';
    }
  }
  if (chunk !== '') yield chunk;
}
