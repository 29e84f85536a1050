import type { Derivation, SeriesRef } from '../../model/families/derivation.js';
import { areaMethod } from './methods/area.js';
import { transactionsMethod } from './methods/transactions.js';
import { growthMethod } from './methods/growth.js';
import { notionalStocksMethod } from './methods/notional-stocks.js';
import type { CompilationMethod } from './method.js';

export function methodFor({ parameters: method }: Derivation, series: SeriesRef): CompilationMethod {
  switch (method.make) {
    case 'flow':
      return transactionsMethod(method, series);
    case 'index':
      return notionalStocksMethod(method, series);
    case 'growth':
      return growthMethod(method, series);
    case 'total':
    case 'average':
      return areaMethod(method, series);
  }
}
