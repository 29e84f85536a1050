import type { Request } from 'express';
import type { Parameters } from '../parameters.js';

const PAGE = { usual: 50, most: 500 };

export function pageSize(parameters: Parameters): number {
  return parameters.count('limit', 1, PAGE.most) ?? PAGE.usual;
}

/** This request's URL with its cursor moved on, or null where there is no further page. */
export function nextPage(request: Request, cursor: string, position: number | undefined): string | null {
  if (position === undefined) return null;
  const query = new URLSearchParams(request.url.split('?')[1]);
  query.set(cursor, String(position));
  return `${request.host ? `${request.protocol}://${request.host}` : ''}${request.path}?${query.toString()}`;
}
