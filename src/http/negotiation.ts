import type { Request } from 'express';
import { GatewayError } from '../model/errors.js';
import { VERSION } from '../model/structures/identity.js';
import type { Languages } from '../model/structures/language.js';
import { quote } from '../model/text.js';
import { fitsVersion, VERSION_QUERY } from '../model/structures/version.js';

/** Something that can be served, under the first of its media types. */
export interface Offer {
  readonly mediaTypes: readonly string[];
}

interface MediaRange {
  readonly type: string;
  readonly parameters: ReadonlyMap<string, string>;
  readonly quality: number;
}

/**
 * The offer that an Accept header prefers, and the parameters that it gives for it. Among ranges of equal quality,
 * an SDMX type or CSV wins in the client's order. Then the gateway's own order decides, as R's ecb package lists JSON
 * first and can only read XML.
 */
export function negotiate<T extends Offer>(
  accept: string | undefined,
  offers: readonly T[],
): [T, ReadonlyMap<string, string>] {
  const ranges = (accept?.trim() ? accept : '*/*').split(',').map(parseRange);
  const allowed = offers.filter(
    (offer) =>
      !ranges.some((range) => range.quality === 0 && !range.type.includes('*') && fits(range, offer.mediaTypes[0]!)),
  );
  const candidates = ranges
    .filter(({ quality }) => quality > 0)
    .flatMap((range) => {
      const at = allowed.findIndex(({ mediaTypes }) => mediaTypes.some((type) => fits(range, type)));
      const rank = range.type.includes('*')
        ? offers.length + 1
        : /^(application|text)\/(xml|json)$/.test(range.type)
          ? at + 1
          : 0;
      return at < 0 ? [] : { range, offer: allowed[at]!, rank };
    });
  const [best] = candidates.sort((a, b) => b.range.quality - a.range.quality || a.rank - b.rank);
  if (best) return [best.offer, best.range.parameters];
  const supported = offers.map(({ mediaTypes }) => mediaTypes[0]).join(', ');
  throw new GatewayError('not-acceptable', `Nothing can be served as ${quote(accept ?? '')}. Supported: ${supported}.`);
}

/** The languages of an Accept-Language header, the most wanted first. */
export function languagesOf(request: Request): Languages {
  return request.headers['accept-language']
    ? request
        .acceptsLanguages()
        .filter((tag) => tag !== '*')
        .slice(0, 20)
    : [];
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

function fits({ type, parameters }: MediaRange, mediaType: string): boolean {
  const [offered = '', version] = mediaType.split(';version=');
  if (type.endsWith('/*')) return type === '*/*' || offered.startsWith(type.slice(0, -1));
  const wanted = parameters.get('version');
  return (
    type === offered &&
    (wanted === undefined ||
      version === undefined ||
      short(wanted) === short(version) ||
      (VERSION_QUERY.test(wanted) && VERSION.test(version) && fitsVersion(wanted, version)))
  );
}

function short(version: string): string {
  return version.replace(/(\.0)+$/, '');
}
