import type { Request } from 'express';
import { GatewayError } from '../../model/errors.js';
import { parseReference, type Reference } from '../../model/structures/identity.js';
import { CONTEXTS, type Names, type FlowSelection } from '../../model/queries/query.js';
import { quote } from '../../model/text.js';
import { VERSION_QUERY } from '../../model/structures/version.js';
import { segment } from '../route.js';

/** The items of a path segment: REST 1.5 joins them by `+`, and REST 2 by commas. Undefined stands for all. */
export function listIn(request: Request, name: string, ...open: string[]): string[] | undefined {
  const asked = segment(request, name)?.split(/[+,]/);
  return asked?.some((part) => ['all', '*', ...open].includes(part)) ? undefined : asked;
}

/** The agency, id and version in a path. `usual` is the version where none is given. */
export function namesIn(request: Request, usual: '~' | '*'): Names {
  const text = segment(request, 'version') ?? usual;
  // In REST 1.5 a plus joins versions, and in REST 2 it is an operator.
  const versions = text
    .split(/^\/service/i.test(request.path) ? /,|(?<=\w)\+(?=\w)/ : ',')
    .map((one) => (one === 'latest' ? '~' : one === 'all' ? '*' : one));
  const odd = versions.find((one) => !VERSION_QUERY.test(one) && !/^[\d.]+-[\w.-]+$/.test(one));
  if (odd !== undefined)
    throw new GatewayError(
      'invalid',
      `The version ${quote(odd)} is malformed. Write it like 1.0, + or ~ for the latest, or * for all.`,
    );
  // pandaSDMX lists an agency's flows with /dataflow/AGENCY/latest.
  return { agencies: listIn(request, 'agency'), ids: listIn(request, 'id', 'latest'), versions };
}

export function scopeIn(request: Request, usual: '~' | '*'): FlowSelection {
  const text = segment(request, 'context')?.toLowerCase() ?? '*';
  const context = CONTEXTS.find((one) => one === text);
  if (text.startsWith('metadata')) throw new GatewayError('not-implemented', 'Reference metadata are not supported.');
  if (!context && text !== '*')
    throw new GatewayError('invalid', `The context ${quote(text)} is not known. Use one of ${CONTEXTS.join(', ')}.`);
  return { context, ...namesIn(request, usual) };
}

/** REST 1.5's providerRef. Undefined stands for all. */
export function providersIn(request: Request): Reference[] | undefined {
  const providers = (segment(request, 'provider') ?? 'all').split('+').map((text) => {
    const reference = text === '*' ? { id: 'all' } : parseReference(text);
    if (!reference)
      throw new GatewayError(
        'invalid',
        `The providerRef ${quote(text)} is malformed. Write ID or AGENCY,ID, and join several with +.`,
      );
    return reference;
  });
  return providers.some(({ id }) => id === 'all') ? undefined : providers;
}
