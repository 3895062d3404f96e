import type { Model } from '../../model/model.ts'
import { hasProcessNoise } from '../../model/structure.ts'
import { defineMethod, type Method } from '../method.ts'
import type { OptionsOf, OptionValues } from '../options.ts'
import { whyNotBootstrap, whyNotGuided } from './obstacles.ts'
import { SCHEMES } from './offspring.ts'
import { RESAMPLING_OPTIONS } from './options.ts'
import { runSequential, type SequentialOptions } from './sequential.ts'

function resampling(model: Model, options: OptionsOf<typeof RESAMPLING_OPTIONS>): Omit<SequentialOptions, 'guidance'> {
  const jitter = options.jitter ?? (hasProcessNoise(model) ? 0 : 1)
  if (options.resample === 'never') return { ...options, essThreshold: 0, resampleEvery: undefined }
  return { ...options, jitter, scheme: SCHEMES[options.resample] }
}

const keepsNoHistory = (options: OptionValues): boolean => !options.smooth && !options.mapPath

const bootstrap = defineMethod({
  name: 'bootstrap',
  title: 'Bootstrap particle filter',
  summary: 'Moves particles by the dynamics and weighs them by the readings: any nonlinearity and any noise.',
  family: 'particle',
  threaded: keepsNoHistory,
  options: RESAMPLING_OPTIONS,
  whyNot: whyNotBootstrap,
  run: (model, data, options, context) =>
    runSequential(model, data, { ...resampling(model, options), guidance: 'paths' }, context),
})

const guided = defineMethod({
  name: 'guided',
  title: 'Guided particle filter',
  summary: 'Steers particles towards each new reading: for precise sensors, observed paths and jumps.',
  family: 'particle',
  threaded: keepsNoHistory,
  options: RESAMPLING_OPTIONS,
  whyNot: whyNotGuided,
  run: (model, data, options, context) =>
    runSequential(model, data, { ...resampling(model, options), guidance: 'readings' }, context),
})

export const particleMethods: Method[] = [bootstrap, guided]
