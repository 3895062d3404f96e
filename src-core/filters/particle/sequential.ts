// Sequential importance resampling: `bootstrap`, `guided`, `auxiliary` and `branching` differ only in these choices.
import type { Timeline } from '../../data/timeline.ts'
import type { Block } from '../../kernel/block.ts'
import type { Model } from '../../model/model.ts'
import { type Estimate, stoppedEarly } from '../estimate.ts'
import type { RunContext } from '../method.ts'
import { createFrame } from './frame.ts'
import { runRows } from './loop.ts'
import { createMotion } from './motion.ts'
import { createPopulation, type PopulationOptions } from './population.ts'
import { createProbe } from './probe.ts'
import type { RecordingOptions } from './recorder.ts'
import type { Guidance } from './steering.ts'
import { createWeighing } from './weighing.ts'

export interface SequentialOptions extends PopulationOptions, RecordingOptions {
  guidance: Guidance
  /** Resample when the effective sample size falls below this share of the particles. */
  essThreshold: number
  /** And after this many rows without. */
  resampleEvery?: number
  maxStep?: number
}

export function runSequential(model: Model, data: Timeline, options: SequentialOptions, context: RunContext): Estimate {
  const frame = createFrame(model, data)
  const motion = createMotion(frame, options.guidance, options.maxStep)
  const blind = context.detail === 'likelihood' ? undefined : createMotion(frame, 'blind', options.maxStep)
  const weigh = createWeighing(frame)
  const population = createPopulation(frame, context.team, options)
  const { cloud, summary } = population
  const probe = blind && createProbe(frame, cloud, blind, options.seed)
  let [renewedAt, substeps] = [0, 0]

  function start(): void {
    const sample = probe?.open(0)
    if (sample) cloud.each(sample)
    population.update(motion.start)
    if (model.channels.some(({ kind }) => kind === 'exact')) population.forget()
    population.update((block) => weigh(block, 0))
  }

  function advance(row: number): void {
    if (summary.ess < options.essThreshold * cloud.target || row - renewedAt >= (options.resampleEvery ?? Infinity)) {
      population.renew()
      renewedAt = row
    }
    const sample = probe?.open(row)
    population.update((block: Block) => {
      sample?.(block)
      const steps = motion.advance(block)
      if (block.index === 0) substeps += steps
      weigh(block, row)
    })
  }

  function step(row: number): void {
    if (row === 0) start()
    else advance(row)
    probe?.close(row)
  }

  const estimate = runRows(population, { step }, options, context)
  const whole = { ...estimate, innovations: probe?.innovations ?? [], facts: { ...estimate.facts, substeps } }
  return estimate.failure ? stoppedEarly(whole, estimate.time.length, estimate.failure) : whole
}
