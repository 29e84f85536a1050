import { hasAttributes, type DataMessage, type DataSet } from '../../model/queries/message.js';
import type { Series } from '../../model/data/series.js';
import { unsupportedByFormat } from '../format.js';
import { writeSeriesInChunks } from '../chunks.js';
import { MessageBody } from './message-body.js';
import { SERVICE_STRING } from './segments.js';

const MAX_SEGMENTS = 999_999;
const REFERENCE = 'IREF000001';
/** The code of an organisation that is not named. */
const UNNAMED = 'ZZZ';

/** Writes an interchange in Latin-1, with a message for each data set and a segment on each line. */
export async function* writeInterchange(message: DataMessage): AsyncGenerator<Buffer> {
  if (message.withoutValues) throw unsupportedByFormat('have observations without their values');
  const prepared = digitsOf(message.prepared);
  const latin1 = (text: string): Buffer => Buffer.from(text, 'latin1');
  yield latin1(
    `${SERVICE_STRING}\nUNB+UNOC:3+${UNNAMED}+${UNNAMED}+${prepared.slice(2, 8)}:${prepared.slice(8)}+${REFERENCE}++GESMES/TS${message.test ? '++++1' : ''}'\n`,
  );
  let messages = 0;
  for await (const dataSet of message.dataSets) {
    const body = new MessageBody(dataSet, hasAttributes(message));
    let [reference, count] = ['', 0];
    const begin = (): string => {
      [reference, count] = [`MREF${String(++messages).padStart(6, '0')}`, 0];
      return lines(headerOf(dataSet, reference, dataSet.time ?? message.prepared));
    };
    const lines = (segments: readonly string[]): string => {
      count += segments.length;
      return segments.length === 0 ? '' : `${segments.join("'\n")}'\n`;
    };
    const end = (): string => `UNT+${count + 1}+${reference}'\n`;
    yield latin1(begin());
    for (const section of body.sections()) {
      let opening = section.opening;
      const write = (series: Series): string => {
        const segments = section.write(series);
        if (segments.length === 0) return '';
        // The trailer's count has six digits, so a long data set goes on in another message.
        const isFull = count + segments.length + 3 > MAX_SEGMENTS;
        const text = (isFull ? end() + begin() : '') + lines([...(isFull ? section.reopening : opening), ...segments]);
        opening = [];
        return text;
      };
      for await (const piece of writeSeriesInChunks(dataSet, write)) yield latin1(piece);
    }
    yield latin1(end());
  }
  yield latin1(`UNZ+${messages}+${REFERENCE}'\n`);
}

function headerOf({ flow, action }: DataSet, reference: string, time: Date): string[] {
  const { agency, id } = flow.structure.definition;
  return [
    `UNH+${reference}+GESMES:2:1:E6`,
    'BGM+74',
    `NAD+Z02+${agency}`,
    `NAD+MR+${UNNAMED}`,
    `NAD+MS+${UNNAMED}`,
    `DSI+${flow.identity.id}`,
    `STS+3+${action === 'Delete' ? 6 : 7}`,
    `DTM+242:${digitsOf(time)}:203`,
    `IDE+5+${id}`,
    'GIS+AR3',
    'GIS+1:::-',
  ];
}

/** To the minute, in UTC: the format has no zone. */
function digitsOf(time: Date): string {
  return time.toISOString().replace(/\D/g, '').slice(0, 12);
}
