import { destination, pino, stdTimeFunctions, type DestinationStream, type Logger } from 'pino';
import { messageOf } from '../model/errors.js';

/** A log that nobody reads must not stop the server, so lines beyond this are dropped. */
const MOST_WAITING_BYTES = 16 * 1024 * 1024;

/** Writes lines of JSON, to standard error unless told otherwise. */
export function createLog(
  stream: DestinationStream = destination({ dest: 2, sync: false, maxLength: MOST_WAITING_BYTES }),
): Logger {
  // A driver's error has fields that quote the row at fault, so only these are kept.
  const err = (error: unknown): object => ({
    message: messageOf(error).slice(-500),
    stack: (error as Error | undefined)?.stack?.split('\n    at ').slice(1),
  });
  return pino(
    { timestamp: stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) }, serializers: { err } },
    stream,
  );
}
