import { GatewayError } from '../../model/errors.js';
import type { Route } from '../route.js';

const PARTS = {
  '/service/metadata{/*rest}': 'Reference metadata',
  '/sdmx/v2/metadata{/*rest}': 'Reference metadata',
  '/sdmx/v2/registration{/*rest}': 'Registrations',
};

/** The parts of the standard that the gateway has no use for. They answer 501. */
export function unsupportedRoutes(): Route[] {
  return Object.entries(PARTS).flatMap(([path, what]) =>
    (['get', 'post', 'put', 'delete'] as const).map((method) => ({
      method,
      path,
      summary: `${what} are not supported`,
      gives: { 501: ['application/xml'] },
      handle() {
        throw new GatewayError('not-implemented', `${what} are not supported.`);
      },
    })),
  );
}
