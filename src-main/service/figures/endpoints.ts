import { z } from 'zod'
import { exportOptionsSchema, figureSchema } from '../../../src-core/figures/figure.ts'
import { chartRecipeSchema } from '../../../src-core/figures/recipe.ts'
import { windowChart } from '../../../src-core/figures/window.ts'
import { type CallContext, defineEndpoint } from '../frame/endpoint.ts'
import { buildChart } from './charts.ts'
import { checkFigurePath, figureContent } from './export.ts'
import { pictureJob, previewJob } from './jobs.ts'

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

  /** The very SVG that an export writes. */
  'figures.preview': defineEndpoint({
    input: figureSchema,
    handle: async (figure, context: CallContext) => context.run(previewJob, await figureContent(figure, context)),
  }),

  'figures.export': defineEndpoint({
    input: exportOptionsSchema.extend({ figure: figureSchema, path: z.string().min(1) }),
    async handle({ figure, path, resolution }, context: CallContext) {
      const format = checkFigurePath(path)
      const content = await figureContent(figure, context)
      return context.run(pictureJob, { ...content, path, format, resolution })
    },
  }),
}
