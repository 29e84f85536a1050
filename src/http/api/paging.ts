import type { Request } from 'express';
import { wholeNumber } from '../parameter-types.js';
import { DESCRIPTIONS } from '../shared-parameters.js';

/** The parameters of paged lists. A list is paged by `offset`, or by `before` if it gives the newest records first. */
export const PAGING = {
  limit: wholeNumber(1, 500).default(50).describe(DESCRIPTIONS.limit),
  offset: wholeNumber(0).default(0).describe(DESCRIPTIONS.offset),
  before: wholeNumber().optional().describe('Only those with a lower id.'),
};

/** Returns the request's URL with the parameter `cursor` set to `position`, or null if there is no further page. */
export function buildNextPageUrl(
  request: Request,
  cursor: 'offset' | 'before',
  position: number | undefined,
): string | null {
  if (position === undefined) return null;
  const query = new URLSearchParams(request.url.split('?')[1]);
  query.set(cursor, String(position));
  const origin = request.host ? `${request.protocol}://${request.host}` : '';
  return `${origin}${request.path}?${query.toString()}`;
}
