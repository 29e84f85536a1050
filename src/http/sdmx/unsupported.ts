import * as z from 'zod';
import { GatewayError } from '../../model/errors.js';
import type { Route } from '../route.js';

const FEATURES_BY_PATH = {
  '/service/metadata{/*rest}': 'Reference metadata',
  '/sdmx/v2/metadata{/*rest}': 'Reference metadata',
  '/sdmx/v2/registration{/*rest}': 'Registrations',
};

const SEGMENTS = z.object({ rest: z.string().optional().describe('Any further path.') });

/** Returns the routes for the parts of SDMX REST that the gateway does not implement. They answer 501. */
export function createUnsupportedRoutes(): Route[] {
  return Object.entries(FEATURES_BY_PATH).flatMap(([path, feature]) =>
    (['get', 'post', 'put', 'delete'] as const).map((method) => ({
      method,
      path,
      summary: `${feature} are not supported`,
      segments: SEGMENTS,
      responses: { 501: ['application/xml'] },
      handle() {
        throw new GatewayError('not-implemented', `${feature} are not supported.`);
      },
    })),
  );
}
