import type { Series } from '../../model/data/series.js';
import { hasAttributes, type DataMessage, type DataSet } from '../../model/queries/message.js';
import { writeSeriesInChunks } from '../chunks.js';
import { unsupportedByFormat } from '../format.js';
import { MessageBody } from './message-body.js';
import { SERVICE_STRING } from './segments.js';

/** The most segments in one message: the count in its trailer, UNT, has six digits. */
const MAX_SEGMENTS = 999_999;
const INTERCHANGE_REFERENCE = 'IREF000001';
/** The code for an unspecified organisation. It is written as the sender and as the receiver. */
const UNNAMED = 'ZZZ';

/** Writes a GESMES/TS file in Latin-1, with a message for each data set and a segment on each line. */
export async function* writeInterchange(message: DataMessage): AsyncGenerator<Buffer> {
  if (message.withoutValues) throw unsupportedByFormat('have observations without their values');
  const prepared = formatTime(message.prepared);
  const latin1 = (text: string): Buffer => Buffer.from(text, 'latin1');
  yield latin1(
    `${SERVICE_STRING}\nUNB+UNOC:3+${UNNAMED}+${UNNAMED}+${prepared.slice(2, 8)}:${prepared.slice(8)}+${INTERCHANGE_REFERENCE}++GESMES/TS${message.test ? '++++1' : ''}'\n`,
  );
  let messageCount = 0;
  for await (const dataSet of message.dataSets) {
    const body = new MessageBody(dataSet, hasAttributes(message));
    let reference = '';
    let segmentCount = 0;
    const startMessage = (): string => {
      reference = `MREF${String(++messageCount).padStart(6, '0')}`;
      segmentCount = 0;
      return formatSegments(formatHeader(dataSet, reference, dataSet.time ?? message.prepared));
    };
    const formatSegments = (segments: readonly string[]): string => {
      segmentCount += segments.length;
      return segments.length === 0 ? '' : `${segments.join("'\n")}'\n`;
    };
    const endMessage = (): string => `UNT+${segmentCount + 1}+${reference}'\n`;
    yield latin1(startMessage());
    for (const section of body.sections()) {
      let opening = section.opening;
      const write = (series: Series): string => {
        const segments = section.write(series);
        if (segments.length === 0) return '';
        // A long data set continues in another message. The 3 leaves room for the section's opening and for UNT.
        const isFull = segmentCount + segments.length + 3 > MAX_SEGMENTS;
        const text =
          (isFull ? endMessage() + startMessage() : '') +
          formatSegments([...(isFull ? section.reopening : opening), ...segments]);
        opening = [];
        return text;
      };
      for await (const chunk of writeSeriesInChunks(dataSet, write)) yield latin1(chunk);
    }
    yield latin1(endMessage());
  }
  yield latin1(`UNZ+${messageCount}+${INTERCHANGE_REFERENCE}'\n`);
}

/** Returns the segments that start a data message. */
function formatHeader({ flow, action }: DataSet, reference: string, time: Date): string[] {
  const { agency, id } = flow.structure.definition;
  return [
    `UNH+${reference}+GESMES:2:1:E6`,
    'BGM+74',
    `NAD+Z02+${agency}`,
    `NAD+MR+${UNNAMED}`,
    `NAD+MS+${UNNAMED}`,
    `DSI+${flow.identity.id}`,
    `STS+3+${action === 'Delete' ? 6 : 7}`,
    `DTM+242:${formatTime(time)}:203`,
    `IDE+5+${id}`,
    'GIS+AR3',
    'GIS+1:::-',
  ];
}

/** Formats a time as CCYYMMDDHHMM. It is in UTC, because the format has no time zone. */
function formatTime(time: Date): string {
  return time.toISOString().replace(/\D/g, '').slice(0, 12);
}
