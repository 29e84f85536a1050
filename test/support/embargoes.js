import { familiesWith } from './families.js';
import { codelist, dataflow, dataStructure, PRICE_ATTRIBUTES, PRICE_DIMENSIONS, structureMessage } from './xml.js';

/** The flow PRICES, with EMBARGO_TIME at one level, and with other levels for any further attributes. */
export function pricesWithEmbargo(level = 'observation', attributes = {}) {
  return structureMessage(
    dataflow('PRICES', 'ECB_PRICES1'),
    codelist('CL_PRODUCT', { BREAD: 'Bread', MILK: 'Milk' }),
    dataStructure('ECB_PRICES1', PRICE_DIMENSIONS, { ...PRICE_ATTRIBUTES, EMBARGO_TIME: [level], ...attributes }),
  );
}

/** A folder for `--families`, in which BSI's observations have EMBARGO_TIME. */
export function bsiWithEmbargo() {
  return familiesWith('bsi', (family) => {
    family.attributes.push({ id: 'EMBARGO_TIME', level: 'observation', setBy: 'reporter' });
  });
}

/** A value with the flag E, and with an EMBARGO_TIME if one is given. */
export const embargoed = (value, EMBARGO_TIME = '') => [value, { OBS_CONF: 'E', EMBARGO_TIME }];
