import { write } from 'node:fs';
import { pino, stdTimeFunctions, type DestinationStream, type Logger } from 'pino';
import { messageOf } from '../model/errors.js';

/** Once this much waits to be written, further lines are dropped. A log that nobody reads must not stop the server. */
const MAX_WAITING_BYTES = 16 * 1024 * 1024;

/** Returns a logger that writes lines of JSON, by default to standard error. */
export function createLog(stream: DestinationStream = openStandardError()): Logger {
  // Only an error's message and stack are logged. A database driver's error has other fields that quote stored data.
  const serializeError = (error: unknown): object => ({
    message: messageOf(error).slice(-500),
    stack: (error as Error | undefined)?.stack?.split('\n    at ').slice(1),
  });
  return pino(
    {
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: serializeError },
    },
    stream,
  );
}

/**
 * Returns a stream to standard error that never blocks. It drops lines if the disk is full, or if the process that
 * reads the log is stuck. Pino's own stream would block the server in those cases.
 */
function openStandardError(): DestinationStream {
  let waiting = '';
  let isWriting = false;
  const send = (bytes: Buffer): void =>
    write(2, bytes, (error, written) => {
      if (error?.code === 'EAGAIN') setTimeout(send, 100, bytes).unref();
      else if (!error && written < bytes.length) send(bytes.subarray(written));
      else flush();
    });
  const flush = (): void => {
    isWriting = waiting !== '';
    if (isWriting) send(Buffer.from(waiting));
    waiting = '';
  };
  return {
    write(line) {
      if (waiting.length < MAX_WAITING_BYTES) waiting += line;
      if (!isWriting) flush();
    },
  };
}
