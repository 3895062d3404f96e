import { z } from 'zod'
import { chartRecipeSchema } from '../../../src-core/figures/recipe.ts'
import { windowChart } from '../../../src-core/figures/window.ts'
import { type CallContext, defineEndpoint } from '../frame/endpoint.ts'
import { buildChart } from './charts.ts'

const windowSchema = z.object({
  range: z.tuple([z.number(), z.number()]).optional(),
  columns: z.int().min(1).max(10_000),
})

export const figuresEndpoints = {
  'figures.window': defineEndpoint({
    input: z.object({ recipe: chartRecipeSchema, window: windowSchema, reuse: z.boolean().default(false) }),
    handle: async ({ recipe, window, reuse }, context: CallContext) =>
      windowChart(await buildChart(recipe, context, reuse), window),
  }),
}
