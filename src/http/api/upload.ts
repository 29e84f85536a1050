import type { FileHandle } from 'node:fs/promises';
import { PassThrough, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import busboy from 'busboy';
import type { Request } from 'express';
import { fillSpool } from '../../gateway/files/file-source.js';
import { GatewayError, messageOf } from '../../model/errors.js';
import { citeLimit, tooLargeError, type Limits, type SizeLimit } from '../../model/limits.js';
import { quote } from '../../model/text.js';
import { HttpError } from '../errors.js';

/** How long an upload may send nothing before its connection is closed. */
const STALL_TIMEOUT_MS = 120_000;

/**
 * Writes the file that a request carries to `spool`, a temporary file. The file is either the whole body, or the part
 * `file` of a multipart form, and the body may be gzipped. Returns the form's field `note`, if there is one.
 */
export async function saveUpload(
  request: Request,
  spool: FileHandle,
  limits: Limits,
  sizeLimit: SizeLimit,
): Promise<string | undefined> {
  const isForm = /^multipart\/form-data/i.test(request.headers['content-type'] ?? '');
  const encoding = request.headers['content-encoding']?.trim().toLowerCase() || 'identity';
  if (!['identity', 'gzip', 'x-gzip'].includes(encoding))
    throw new HttpError(415, `Content-Encoding ${quote(encoding)} is not supported. Use gzip, or none.`);
  if (!isForm && Number(request.headers['content-length']) > limits[sizeLimit]) throw tooLargeError(limits, sizeLimit);

  // Only this second stream is ever destroyed. The request stays open, so that an error can still reach the client.
  const body = request.pipe(encoding === 'identity' ? new PassThrough() : createGunzip());
  const failIfIncomplete = (): void => {
    if (!request.complete) body.destroy(new GatewayError('invalid', 'The upload was broken off.'));
  };
  // An error may come before anything reads the stream. Without a listener, it would end the process.
  body.on('error', () => undefined);
  if (request.destroyed) failIfIncomplete();
  request.once('close', failIfIncomplete);
  // A stalled upload is cut off, because it would keep one of the limited places for waiting transmissions.
  const usualTimeout = request.socket.timeout ?? 0;
  request.socket.setTimeout(STALL_TIMEOUT_MS);
  try {
    if (isForm) return await saveForm(request, body, spool, limits, sizeLimit);
    await fillSpool(spool, body, limits, sizeLimit);
    return undefined;
  } catch (error) {
    const isZlibError = /^Z_/.test((error as NodeJS.ErrnoException).code ?? '');
    if (!isZlibError) throw error;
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

/** Writes the part `file` of a multipart form to `spool`, and returns the field `note`. Any other part is an error. */
async function saveForm(
  request: Request,
  body: Readable,
  spool: FileHandle,
  limits: Limits,
  sizeLimit: SizeLimit,
): Promise<string | undefined> {
  const toFormError = (error: unknown): GatewayError =>
    new GatewayError('invalid', `The multipart form cannot be read: ${messageOf(error)}.`);
  const advice = 'A form has one "file", sent as a file, and may have one "note". Other options go into the URL.';
  let form: busboy.Busboy;
  try {
    form = busboy({ headers: request.headers, limits: { fieldSize: limits['field-bytes'] + 1 } });
  } catch (error) {
    throw toFormError(error);
  }
  let saved: Promise<void> | undefined;
  let note: string | undefined;
  try {
    await new Promise((resolve, reject) => {
      form.on('file', (name, file) => {
        file.on('error', (error) => reject(toFormError(error)));
        if (name !== 'file' || saved) {
          reject(new GatewayError('invalid', `The form's part ${quote(name ?? '')} is not expected. ${advice}`));
        } else {
          saved = fillSpool(spool, file, limits, sizeLimit);
          saved.catch(reject);
        }
      });
      // `fillSpool` limits the size of the file. This limits the whole form, with room for the note and the parts'
      // headers.
      let size = 0;
      body.on('data', ({ length }: Buffer) => {
        size += length;
        if (size > limits[sizeLimit] + 2 * limits['field-bytes']) reject(tooLargeError(limits, sizeLimit));
      });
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
        .on('error', (error) => reject(toFormError(error)))
        .on('close', resolve);
    });
  } finally {
    form.destroy();
  }
  if (!saved) throw new GatewayError('invalid', `The form has no file. ${advice}`);
  await saved;
  return note;
}
