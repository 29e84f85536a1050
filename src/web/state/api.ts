import { currentToken } from './session.js';

/** An answer that is no success. The status is 0 where none came. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const NO_ANSWER = 'The gateway does not answer, or its answer was broken off.';

/** Without credentials, a 401 does not make the browser ask for a password. */
export async function call(
  path: string,
  { token = currentToken(), ...init }: RequestInit & { token?: string } = {},
): Promise<Response> {
  const headers: Record<string, string> = token ? { Authorization: `Bearer ${token}` } : {};
  const response = await fetch(path, { ...init, headers, credentials: 'omit', cache: 'no-store' }).catch(
    () => undefined,
  );
  if (!response) throw new ApiError(0, NO_ANSWER);
  if (!response.ok) throw failureOf(response.status, await response.text());
  return response;
}

/** Null where there are no results. */
export async function getJson<T>(path: string, init?: Parameters<typeof call>[1]): Promise<T> {
  const response = await call(path, init);
  return (
    response.status === 204 ? null : await response.json().catch(() => Promise.reject(new ApiError(0, NO_ANSWER)))
  ) as T;
}

export function postJson<T>(path: string, body: object = {}): Promise<T> {
  return getJson<T>(path, { method: 'POST', body: JSON.stringify(body) });
}

/** Saves an answer as a file. A plain link could not carry the token. */
export async function download(path: string, name: string): Promise<void> {
  const response = await call(path);
  if (response.status === 204) throw new ApiError(204, 'There are no data to download.');
  const href = URL.createObjectURL(await response.blob().catch(() => Promise.reject(new ApiError(0, NO_ANSWER))));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Posts a form and gives the receipt. Only XMLHttpRequest tells how far an upload has come. */
export function upload<T>(
  path: string,
  form: FormData,
  idempotencyKey: string,
  onProgress: (share: number) => void,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open('POST', path);
    request.setRequestHeader('Authorization', `Bearer ${currentToken()}`);
    request.setRequestHeader('Idempotency-Key', idempotencyKey);
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    request.onerror = () =>
      reject(
        new ApiError(
          0,
          'The file did not get through. If it has changed since you chose it, choose it again. Trying again is safe: it is applied once.',
        ),
      );
    request.onload = () => {
      if (request.getResponseHeader('Content-Type')?.startsWith('application/json'))
        resolve(JSON.parse(request.responseText) as T);
      else reject(failureOf(request.status, request.responseText));
    };
    request.send(form);
  });
}

const ENTITIES: Readonly<Record<string, string>> = { '&quot;': '"', '&lt;': '<', '&gt;': '>', '&amp;': '&' };

/** Errors are problem documents, or SDMX error messages. */
function failureOf(status: number, body: string): ApiError {
  const detail = /"detail":("(?:[^"\\]|\\.)*")/.exec(body)?.[1];
  const text = /<common:Text[^>]*>([^<]*)/.exec(body)?.[1]?.replace(/&\w+;/g, (entity) => ENTITIES[entity] ?? entity);
  return new ApiError(
    status,
    text ?? (detail ? (JSON.parse(detail) as string) : `The gateway answers with the status ${status}.`),
  );
}
