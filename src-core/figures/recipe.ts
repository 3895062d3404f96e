import { z } from 'zod'

/**
 * What a chart is made from, in a form that a project file can keep. The service's provider of that `kind` turns the
 * parameters into the whole chart, rerunning whatever it must. By convention `parameters.model` is the model request and
 * `parameters.data` the data request, which is how a pinned chart follows a recording that has moved.
 */
export const chartRecipeSchema = z.object({ kind: z.string(), parameters: z.record(z.string(), z.unknown()) })

export type ChartRecipe = z.infer<typeof chartRecipeSchema>
