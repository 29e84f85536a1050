// Tells the audit trail what a response shows. Every route that can serve a value calls one of these functions.
import type { Response } from 'express';
import { writeAndWatch } from '../gateway/reads/data-reads.js';
import { checkQuotes, describeQuotes, type Quote } from '../gateway/reads/quoted-values.js';
import type { DataMessage } from '../model/queries/message.js';
import type { DataQuery } from '../model/queries/query.js';
import type { Receipt } from '../model/transmissions/receipt.js';
import { callerOf, snapshotOf } from './authentication.js';
import type { Context } from './context.js';

/** Returns the body that `write` makes of a message. The read is recorded when a confidential value goes out. */
export function auditData<Chunk>(
  { gateway, confidentialReads }: Context,
  response: Response,
  { message, query }: { message: DataMessage; query: DataQuery },
  write: (message: DataMessage) => AsyncIterable<Chunk>,
): AsyncIterable<Chunk> {
  const caller = callerOf(response);
  if (caller.role === 'public' || (caller.role === 'consumer' && !caller.early)) return write(message);
  return writeAndWatch({ gateway, confidentialReads, snapshot: snapshotOf(response), caller, query }, message, write);
}

/** Answers with JSON that shows the values of `quotes`, and records the read if one of them is confidential. */
export function sendAuditedJson(
  { gateway, confidentialReads }: Context,
  response: Response,
  body: unknown,
  quotes: readonly Quote[],
): void {
  response.json(body);
  if (quotes.length === 0 || response.req.method === 'HEAD' || response.statusCode === 304) return;
  confidentialReads.recordChecked(callerOf(response), () => checkQuotes(gateway, quotes), describeQuotes(quotes));
}

/** Records the download of a transmission's file, if the file has a confidential value. */
export function auditFile(
  { jobs, confidentialReads }: Context,
  response: Response,
  id: number,
  { flows }: Receipt,
): void {
  if (response.req.method === 'HEAD') return;
  const reads = [{ flow: flows.join('+'), detail: `file of transmission ${id}` }];
  const check = async (): Promise<typeof reads> => ((await jobs.run('checkFile', { id })) ? reads : []);
  confidentialReads.recordChecked(callerOf(response), check, reads);
}
