import type { Estimate } from '../estimate.ts'
import type { RunContext } from '../method.ts'
import { createHistory, type History, type Reader } from './history.ts'
import { mostProbablePath } from './map-path.ts'
import type { Population } from './population.ts'
import type { RecordingOptions } from './recorder.ts'
import { createReplay, type Replay } from './replay.ts'

export interface HindsightOptions extends RecordingOptions {
  smooth: boolean
  mapPath?: boolean
  lag?: number
}

/** What needs later rows: smoothing, and the most probable path. It runs on one thread. */
export interface Hindsight {
  record: History['record']
  /** The filter's estimate with these put in; its series are then those of the whole record. */
  revise(estimate: Estimate): Estimate
}

const SHORT_LAG = 5

export function createHindsight(
  population: Population,
  options: HindsightOptions,
  { detail }: RunContext,
  smoother: (replay: Replay) => Reader,
): Hindsight | undefined {
  if (detail === 'likelihood' || !(options.smooth || options.mapPath)) return undefined
  const replay = options.smooth ? createReplay(population, options, detail === 'display') : undefined
  const likeliest = options.mapPath ? mostProbablePath(population) : undefined
  const readers = [...(replay ? [smoother(replay)] : []), ...(likeliest ? [likeliest.read] : [])]
  const history = createHistory(population, readers, options.lag)

  function revise(estimate: Estimate): Estimate {
    const lag = history.finish()
    const variables = replay?.recorder.variables ?? estimate.variables
    const isShort = replay && lag !== undefined && lag < SHORT_LAG && options.lag === undefined
    return {
      ...estimate,
      variables: variables.map((variable, k) => (likeliest ? { ...variable, mapPath: likeliest.paths[k] } : variable)),
      densities: replay?.recorder.densities() ?? estimate.densities,
      facts: lag === undefined ? estimate.facts : { ...estimate.facts, lag },
      warnings: [
        ...estimate.warnings,
        ...(isShort ? [`Some rows were smoothed with only ${lag} later rows. Set --lag for more.`] : []),
      ],
    }
  }

  return { record: history.record, revise }
}
