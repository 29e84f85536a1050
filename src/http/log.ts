import { write } from 'node:fs';
import { pino, stdTimeFunctions, type DestinationStream, type Logger } from 'pino';
import { messageOf } from '../model/errors.js';

/** A log that nobody reads must not stop the server, so lines beyond this are dropped. */
const MAX_WAITING_BYTES = 16 * 1024 * 1024;

/** Writes lines of JSON, to standard error unless told otherwise. */
export function createLog(stream: DestinationStream = standardError()): Logger {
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

/** Drops lines where the log's disk is full or its reader is stuck. Pino's own stream would block the server then. */
function standardError(): DestinationStream {
  let [waiting, busy] = ['', false];
  const send = (bytes: Buffer): void =>
    write(2, bytes, (error, written) => {
      if (error?.code === 'EAGAIN') setTimeout(send, 100, bytes).unref();
      else if (!error && written < bytes.length) send(bytes.subarray(written));
      else flush();
    });
  const flush = (): void => {
    busy = waiting !== '';
    if (busy) send(Buffer.from(waiting));
    waiting = '';
  };
  return {
    write(line) {
      if (waiting.length < MAX_WAITING_BYTES) waiting += line;
      if (!busy) flush();
    },
  };
}
