import type { Derivation, SeriesRef } from '../../model/families/derivation.js';
import type { CompilationMethod } from './method.js';
import { areaMethod } from './methods/area.js';
import { growthMethod } from './methods/growth.js';
import { notionalStocksMethod } from './methods/notional-stocks.js';
import { transactionsMethod } from './methods/transactions.js';

/** Returns the method that calculates one series, as the `make` of its row in the family file says. */
export function methodFor({ parameters }: Derivation, series: SeriesRef): CompilationMethod {
  switch (parameters.make) {
    case 'flow':
      return transactionsMethod(parameters, series);
    case 'index':
      return notionalStocksMethod(parameters, series);
    case 'growth':
      return growthMethod(parameters, series);
    case 'total':
    case 'average':
      return areaMethod(parameters, series);
  }
}
