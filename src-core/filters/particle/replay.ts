import { BLOCK_SIZE, copyParticle } from '../../kernel/block.ts'
import { SOLO } from '../../kernel/team.ts'
import { type Cloud, createCloud } from './cloud.ts'
import { levelIndicators, type Population } from './population.ts'
import { createRecorder, type Recorder, type RecordingOptions } from './recorder.ts'
import { createSummary } from './summary.ts'

/** A second cloud, of equal weights, in which smoothed samples are summarised just as filtered ones are. */
export interface Replay {
  cloud: Cloud
  recorder: Recorder
  /** Fills it with these particles of a stored cloud. */
  load(values: Float64Array, particles: Int32Array): void
  record(row: number): void
}

export function createReplay(population: Population, options: RecordingOptions, withDensities: boolean): Replay {
  const { frame, reported } = population
  const columns = frame.machine.columnCount()
  const cloud = createCloud(frame.machine, SOLO, population.cloud.target, 0)
  const summary = createSummary(cloud, reported, levelIndicators(frame))
  const recorder = createRecorder({ frame, cloud, summary, reported }, frame.data.time, options, withDensities)
  return {
    cloud,
    recorder,
    load(values, particles) {
      cloud.each((block) => {
        const first = block.index * BLOCK_SIZE
        for (let i = 0; i < block.count; i++)
          copyParticle(values, cloud.locate(particles[first + i]), block.values, i, columns)
        block.values.fill(0, 0, block.count)
      })
    },
    record(row) {
      summary.update()
      recorder.record(row)
    },
  }
}
