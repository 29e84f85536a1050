import { currentToken } from './session.js';

/** A failed request to the gateway. `status` is the HTTP status, or 0 if no complete response arrived. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const NO_RESPONSE = 'The gateway does not answer, or its answer was broken off.';

/**
 * Sends a request with the caller's token, and throws an `ApiError` unless it succeeds. The browser's own credentials
 * are omitted, because otherwise a 401 would make the browser ask for a password.
 */
export async function sendRequest(
  path: string,
  { token = currentToken(), ...init }: RequestInit & { token?: string } = {},
): Promise<Response> {
  const headers: Record<string, string> = token ? { Authorization: `Bearer ${token}` } : {};
  const response = await fetch(path, { ...init, headers, credentials: 'omit', cache: 'no-store' }).catch(
    () => undefined,
  );
  if (!response) throw new ApiError(0, NO_RESPONSE);
  if (!response.ok) throw parseError(response.status, await response.text());
  return response;
}

/** Fetches and parses JSON. Returns null for a 204, by which the gateway says that there are no results. */
export async function getJson<T>(path: string, init?: Parameters<typeof sendRequest>[1]): Promise<T> {
  const response = await sendRequest(path, init);
  return (
    response.status === 204 ? null : await response.json().catch(() => Promise.reject(new ApiError(0, NO_RESPONSE)))
  ) as T;
}

/** Posts a JSON body, and returns the parsed response. */
export function postJson<T>(path: string, body: object = {}): Promise<T> {
  return getJson<T>(path, { method: 'POST', body: JSON.stringify(body) });
}

/** Saves a response as a file called `name`. A plain link would not do, because it cannot send the token. */
export async function download(path: string, name: string): Promise<void> {
  const response = await sendRequest(path);
  if (response.status === 204) throw new ApiError(204, 'There are no data to download.');
  const href = URL.createObjectURL(await response.blob().catch(() => Promise.reject(new ApiError(0, NO_RESPONSE))));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Posts a form and returns the receipt, also that of a rejected file. `onProgress` gets the share of the bytes that has
 * been sent, from 0 to 1. This uses XMLHttpRequest, because `fetch` does not report the progress of an upload.
 */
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
      // A receipt is `application/json` whatever its status. Any other error is `application/problem+json`.
      if (request.getResponseHeader('Content-Type')?.startsWith('application/json'))
        resolve(JSON.parse(request.responseText) as T);
      else reject(parseError(request.status, request.responseText));
    };
    request.send(form);
  });
}

const ENTITIES: Readonly<Record<string, string>> = { '&quot;': '"', '&lt;': '<', '&gt;': '>', '&amp;': '&' };

/**
 * Builds an error with the message from a response's body. The routes under `/api` send a JSON problem document, and
 * the SDMX routes send an SDMX-ML error message.
 */
function parseError(status: number, body: string): ApiError {
  const detail = /"detail":("(?:[^"\\]|\\.)*")/.exec(body)?.[1];
  const text = /<common:Text[^>]*>([^<]*)/.exec(body)?.[1]?.replace(/&\w+;/g, (entity) => ENTITIES[entity] ?? entity);
  return new ApiError(
    status,
    text ?? (detail ? (JSON.parse(detail) as string) : `The gateway answers with the status ${status}.`),
  );
}
