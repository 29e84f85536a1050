import type { FileHandle } from 'node:fs/promises';
import { PassThrough, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import busboy from 'busboy';
import type { Request } from 'express';
import { fill } from '../../gateway/files/file-source.js';
import { messageOf, GatewayError } from '../../model/errors.js';
import { citeLimit, tooLarge, type Limits, type SizeLimit } from '../../model/limits.js';
import { quote } from '../../model/text.js';
import { HttpError } from '../errors.js';

const STALL_MS = 120_000;

/** Saves the file that a request carries, as its body or in a form, and returns the form's note if it has one. */
export async function saveUpload(
  request: Request,
  spool: FileHandle,
  limits: Limits,
  most: SizeLimit,
): Promise<string | undefined> {
  const isForm = /^multipart\/form-data/i.test(request.headers['content-type'] ?? '');
  const encoding = request.headers['content-encoding']?.trim().toLowerCase() || 'identity';
  if (!['identity', 'gzip', 'x-gzip'].includes(encoding))
    throw new HttpError(415, `Content-Encoding ${quote(encoding)} is not supported. Use gzip, or none.`);
  if (!isForm && Number(request.headers['content-length']) > limits[most]) throw tooLarge(limits, most);

  // The request itself is never destroyed, so that a refusal can still reach the client.
  const body = request.pipe(encoding === 'identity' ? new PassThrough() : createGunzip());
  const abandon = (): void =>
    void (request.complete || body.destroy(new GatewayError('invalid', 'The upload was broken off.')));
  body.on('error', () => undefined);
  if (request.destroyed) abandon();
  request.once('close', abandon);
  // An upload that stalls would keep its place among those that wait.
  const usualTimeout = request.socket.timeout ?? 0;
  request.socket.setTimeout(STALL_MS);
  try {
    return isForm ? await saveForm(request, body, spool, limits, most) : void (await fill(spool, body, limits, most));
  } catch (error) {
    if (!/^Z_/.test((error as NodeJS.ErrnoException).code ?? '')) throw error;
    throw new GatewayError(
      'invalid',
      `The body is not the gzip that Content-Encoding says, or it is cut short: ${messageOf(error)}.`,
    );
  } finally {
    request.socket.setTimeout(usualTimeout);
    request.unpipe(body).resume();
    body.destroy();
  }
}

async function saveForm(
  request: Request,
  body: Readable,
  spool: FileHandle,
  limits: Limits,
  most: SizeLimit,
): Promise<string | undefined> {
  const malformed = (error: unknown): GatewayError =>
    new GatewayError('invalid', `The multipart form cannot be read: ${messageOf(error)}.`);
  const advice = 'A form has one "file", sent as a file, and may have one "note". Other options go into the URL.';
  let form: busboy.Busboy;
  try {
    form = busboy({ headers: request.headers, limits: { fieldSize: limits['field-bytes'] + 1 } });
  } catch (error) {
    throw malformed(error);
  }
  let saved: Promise<void> | undefined;
  let note: string | undefined;
  try {
    await new Promise((resolve, reject) => {
      form.on('file', (name, file) => {
        file.on('error', (error) => reject(malformed(error)));
        if (name !== 'file' || saved)
          reject(new GatewayError('invalid', `The form's part ${quote(name ?? '')} is not expected. ${advice}`));
        else (saved = fill(spool, file, limits, most)).catch(reject);
      });
      // The file is measured by itself. This bounds all that may stand round it.
      let size = 0;
      body.on(
        'data',
        ({ length }: Buffer) =>
          (size += length) > limits[most] + 2 * limits['field-bytes'] && reject(tooLarge(limits, most)),
      );
      form.on('field', (name, value, { valueTruncated }) => {
        if (name !== 'note' || note !== undefined)
          reject(new GatewayError('invalid', `The form's field ${quote(name ?? '')} is not expected. ${advice}`));
        if (valueTruncated)
          reject(new GatewayError('too-large', `The note is longer than ${citeLimit(limits, 'field-bytes')}.`));
        note = value;
      });
      body
        .on('error', reject)
        .pipe(form)
        .on('error', (error) => reject(malformed(error)))
        .on('close', resolve);
    });
  } finally {
    form.destroy();
  }
  if (!saved) throw new GatewayError('invalid', `The form has no file. ${advice}`);
  await saved;
  return note;
}
