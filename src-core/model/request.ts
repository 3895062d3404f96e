// A model as it travels to the service, and as a project keeps it.
import { z } from 'zod'
import { simulationSettingsSchema } from '../simulate/settings.ts'
import type { Model } from './model.ts'
import { withParameters } from './parameters.ts'
import { readModel } from './read.ts'

export const modelRequestSchema = z.object({
  text: z.string(),
  /** Only for messages. */
  file: z.string().optional(),
  /** Parameters whose values differ from the text's. */
  set: z.record(z.string(), z.number()).optional(),
})

export type ModelRequest = z.infer<typeof modelRequestSchema>

export const loadModel = ({ text, file, set = {} }: ModelRequest): Model => withParameters(readModel(text, file), set)

export const savedModelSchema = z.object({
  text: z.string().default(''),
  simulation: simulationSettingsSchema.default({ duration: 20, step: 0.02, seed: 1, inputs: {} }),
})

export type SavedModel = z.infer<typeof savedModelSchema>
