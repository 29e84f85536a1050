import type { Derivation, SeriesRef } from '../../model/families/derivation.js';
import { areaRecipe } from './methods/area.js';
import { flowRecipe } from './methods/transactions.js';
import { growthRecipe } from './methods/growth.js';
import { indexRecipe } from './methods/notional-stocks.js';
import type { Recipe } from './method.js';

export function recipeFor({ method }: Derivation, series: SeriesRef): Recipe {
  switch (method.make) {
    case 'flow':
      return flowRecipe(method, series);
    case 'index':
      return indexRecipe(method, series);
    case 'growth':
      return growthRecipe(method, series);
    case 'total':
    case 'average':
      return areaRecipe(method, series);
  }
}
