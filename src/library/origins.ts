import { GatewayError } from '../model/errors.js';

/**
 * Reads the origins that CORS is to allow, from a list or from a text with commas. An origin with a path is refused,
 * because it would never equal the Origin header that a browser sends.
 */
export function parseOrigins(origins: string | readonly string[]): string[] {
  return (typeof origins === 'string' ? origins.split(',') : origins).map((text) => {
    const origin = text.trim().replace(/\/$/, '');
    if (origin === '*' || (URL.canParse(origin) && new URL(origin).origin === origin)) return origin;
    throw new GatewayError(
      'invalid',
      'An origin is *, or a scheme and a host such as https://example.org, without a path.',
    );
  });
}
