/*
 * Chooses the format and the languages of a response from the Accept and Accept-Language headers.
 *
 * For example, `Accept: application/json, text/csv` gets CSV. Both ranges have the same quality, and `text/csv` asks
 * for a particular format, whereas many clients send `application/json` by habit.
 */
import type { Request } from 'express';
import { GatewayError } from '../model/errors.js';
import { VERSION_PATTERN } from '../model/structures/identity.js';
import type { Languages } from '../model/structures/language.js';
import { isInVersionRange, VERSION_QUERY_PATTERN } from '../model/structures/version.js';
import { quote } from '../model/text.js';

/** A format that a route can serve. It is served as its first media type, and any of its media types asks for it. */
export interface Offer {
  readonly mediaTypes: readonly string[];
}

/** One entry of an Accept header, such as `text/csv;labels=both;q=0.5`. */
interface MediaRange {
  readonly type: string;
  readonly parameters: ReadonlyMap<string, string>;
  readonly quality: number;
}

/**
 * Returns the offer that an Accept header prefers, with the parameters that the header gives for it. Throws a 406 if
 * the header accepts none. The range with the highest quality wins, and `rankRange` breaks a tie.
 */
export function negotiate<T extends Offer>(
  accept: string | undefined,
  offers: readonly T[],
): [T, ReadonlyMap<string, string>] {
  const ranges = (accept?.trim() ? accept : '*/*').split(',').map(parseRange);
  // A range with q=0 rules an offer out, unless the range is a wildcard.
  const allowed = offers.filter(
    (offer) =>
      !ranges.some((range) => range.quality === 0 && !range.type.includes('*') && accepts(range, offer.mediaTypes[0]!)),
  );
  const candidates = ranges
    .filter(({ quality }) => quality > 0)
    .flatMap((range) => {
      const index = allowed.findIndex(({ mediaTypes }) => mediaTypes.some((type) => accepts(range, type)));
      return index < 0 ? [] : { range, offer: allowed[index]!, rank: rankRange(range, index, offers.length) };
    });
  const [best] = candidates.sort((a, b) => b.range.quality - a.range.quality || a.rank - b.rank);
  if (best) return [best.offer, best.range.parameters];
  const supported = offers.map(({ mediaTypes }) => mediaTypes[0]).join(', ');
  throw new GatewayError('not-acceptable', `Nothing can be served as ${quote(accept ?? '')}. Supported: ${supported}.`);
}

/** Returns the first 20 languages of the Accept-Language header, the most preferred first. */
export function languagesOf(request: Request): Languages {
  return request.headers['accept-language']
    ? request
        .acceptsLanguages()
        .filter((tag) => tag !== '*')
        .slice(0, 20)
    : [];
}

/**
 * Ranks a range among those of equal quality. The lowest rank wins, and equal ranks keep the client's order.
 *
 * A specific type, such as an SDMX type or CSV, comes first. Plain XML and JSON come next, in the order of the
 * offers, because the R package ecb lists JSON first although it can only read XML. Wildcards come last.
 */
function rankRange({ type }: MediaRange, offerIndex: number, offerCount: number): number {
  if (type.includes('*')) return offerCount + 1;
  return /^(application|text)\/(xml|json)$/.test(type) ? offerIndex + 1 : 0;
}

function parseRange(text: string): MediaRange {
  const [type = '', ...rest] = text
    .toLowerCase()
    .split(';')
    .map((part) => part.trim());
  const parameters = new Map(
    rest.map((pair): [string, string] => {
      const [name = '', value = ''] = pair.split('=');
      return [name.trim(), value.trim().replace(/^"(.*)"$/, '$1')];
    }),
  );
  return { type: type === '*' ? '*/*' : type, parameters, quality: Number(parameters.get('q') ?? 1) };
}

/** Tells whether a range accepts a media type. A range without a version accepts every version of its type. */
function accepts({ type, parameters }: MediaRange, mediaType: string): boolean {
  const [offered = '', version] = mediaType.split(';version=');
  if (type.endsWith('/*')) return type === '*/*' || offered.startsWith(type.slice(0, -1));
  const wanted = parameters.get('version');
  return (
    type === offered &&
    (wanted === undefined ||
      version === undefined ||
      trimVersion(wanted) === trimVersion(version) ||
      (VERSION_QUERY_PATTERN.test(wanted) && VERSION_PATTERN.test(version) && isInVersionRange(wanted, version)))
  );
}

/** Drops the zeros at the end of a version, so that `2.0` and `2.0.0` compare as equal. */
function trimVersion(version: string): string {
  return version.replace(/(\.0)+$/, '');
}
