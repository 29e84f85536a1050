import type { Derivation, SeriesRef } from '../../model/derivation.js';
import { areaRecipe } from './area.js';
import { flowRecipe } from './flow.js';
import { growthRecipe } from './growth.js';
import { indexRecipe } from './index-of-stocks.js';
import type { Recipe } from './recipe.js';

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
