// The quadratic variation of a recorded path, with exponential forgetting (Khazen, section 2.3).
import { InputError } from '../errors.ts'
import type { Innovations } from '../filters/estimate.ts'
import { wrapAngle } from '../numerics/angle.ts'
import { createDistribution } from '../numerics/distributions.ts'

export interface RecordedPath {
  time: Float64Array
  /** NaN is a missing reading; the next increment spans the gap. */
  values: Float64Array
  wrap?: boolean
}

export interface VariationSettings {
  /** λ: an increment's weight falls as exp(−λ·age). With 0, nothing is forgotten. */
  decay: number
  level: number
}

/** Each series has a value for each row; NaN where the row ends no increment. */
export interface ObservedVariation {
  time: Float64Array
  /** The weighted sum of squared increments, (32). */
  variation: Float64Array
  /** That sum over the weighted time: the local variance of the path in unit time. */
  diffusion: Float64Array
  /** The confidence band of `diffusion`. */
  lo: Float64Array
  hi: Float64Array
}

export interface PredictedVariation {
  time: Float64Array
  /** The local diffusion coefficient as recorded, and as the filter expected it, (36). */
  observed: Float64Array
  expected: Float64Array
  /** Where `observed` should lie if the model is right, from (40). */
  lo: Float64Array
  hi: Float64Array
  /** The share of rows at which it does. */
  coverage: number
}

/** The default memory, in increments, where the record is long enough. */
const USUAL_MEMORY = 200

const blank = (rows: number): Float64Array => new Float64Array(rows).fill(NaN)

/** Calls `visit` at each reading that is later than the one before it. */
export function eachIncrement(path: RecordedPath, visit: (row: number, change: number, span: number) => void): void {
  const { time, values, wrap } = path
  let last = -1
  for (let row = 0; row < time.length; row++) {
    if (Number.isNaN(values[row])) continue
    const change = values[row] - values[last]
    if (last >= 0 && time[row] > time[last]) visit(row, wrap ? wrapAngle(change) : change, time[row] - time[last])
    last = row
  }
}

/** A decay that remembers a couple of hundred increments, or a tenth of a short record, to one significant digit. */
export function usualDecay(path: RecordedPath): number {
  let [count, duration] = [0, 0]
  eachIncrement(path, (_row, _change, span) => ([count, duration] = [count + 1, duration + span]))
  return count > 0 ? Number((count / duration / Math.min(USUAL_MEMORY, count / 10)).toPrecision(1)) : 0
}

/**
 * The central quantiles of a sum of squares over its mean, given its variance over its squared mean. The gamma law with
 * those moments tends to the paper's normal one, and also holds when few increments are remembered.
 */
function ratioBands(level: number): (relativeVariance: number) => [number, number] {
  const known = new Map<number, [number, number]>()
  return (relativeVariance) => {
    if (!(relativeVariance > 0 && relativeVariance < Infinity)) return [NaN, NaN]
    const key = Math.round(200 * Math.log(relativeVariance))
    let band = known.get(key)
    if (!band) {
      const law = createDistribution('gamma', [Math.exp(-key / 200), Math.exp(key / 200)])
      known.set(key, (band = [law.quantile((1 - level) / 2), law.upperQuantile((1 - level) / 2)]))
    }
    return band
  }
}

function checkSettings({ decay, level }: VariationSettings): void {
  if (!(decay >= 0 && decay < Infinity)) throw new InputError(`The decay must be 0 or more, but is ${decay}.`)
  if (!(level > 0 && level < 1)) throw new InputError(`The band level must be between 0 and 1, but is ${level}.`)
}

export function observedVariation(path: RecordedPath, settings: VariationSettings): ObservedVariation {
  checkSettings(settings)
  const [variation, diffusion, lo, hi] = [0, 1, 2, 3].map(() => blank(path.time.length))
  const bandOf = ratioBands(settings.level)
  let [squares, spans, squaredSpans] = [0, 0, 0]
  eachIncrement(path, (row, change, span) => {
    const kept = Math.exp(-settings.decay * span)
    variation[row] = squares = kept * squares + change * change
    spans = kept * spans + span
    squaredSpans = kept * kept * squaredSpans + span * span
    const [low, high] = bandOf((2 * squaredSpans) / (spans * spans))
    diffusion[row] = squares / spans
    lo[row] = diffusion[row] / high
    hi[row] = diffusion[row] / low
  })
  if (spans === 0) throw new InputError('Quadratic variation needs at least two readings at different times.')
  return { time: path.time, variation, diffusion, lo, hi }
}

/**
 * Sets the variation against a filter's one-row-ahead predictions of the same increments, which must be on the same
 * rows. The predicted drift is counted too: (36) and (40) are the limit of short rows, where it vanishes.
 */
export function predictedVariation(
  path: RecordedPath,
  { residual, sd }: Pick<Innovations, 'residual' | 'sd'>,
  settings: VariationSettings,
): PredictedVariation {
  checkSettings(settings)
  const [observed, expected, lo, hi] = [0, 1, 2, 3].map(() => blank(path.time.length))
  const bandOf = ratioBands(settings.level)
  let [squares, spans, mean, variance, count, covered] = [0, 0, 0, 0, 0, 0]
  eachIncrement(path, (row, change, span) => {
    const kept = Math.exp(-settings.decay * span)
    const [drift, noise] = [(change - residual[row]) ** 2, sd[row] ** 2]
    const predicted = Number.isFinite(drift + noise)
    squares = kept * squares + (predicted ? change * change : 0)
    spans = kept * spans + (predicted ? span : 0)
    mean = kept * mean + (predicted ? drift + noise : 0)
    variance = kept * kept * variance + (predicted ? 2 * noise * (noise + 2 * drift) : 0)
    if (!predicted) return
    const [low, high] = bandOf(variance / (mean * mean))
    observed[row] = squares / spans
    expected[row] = mean / spans
    lo[row] = expected[row] * low
    hi[row] = expected[row] * high
    count++
    if (lo[row] <= observed[row] && observed[row] <= hi[row]) covered++
  })
  return { time: path.time, observed, expected, lo, hi, coverage: covered / count }
}
