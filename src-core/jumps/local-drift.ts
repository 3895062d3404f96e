// Predicts each increment of a signal from its neighbours, by a straight line through their rates of change.
import { log } from '../numerics/portable.ts'

/** A signal's steps from one reading to the next. */
export interface Increments {
  /** The data row at which each ends. */
  rows: Int32Array
  middle: Float64Array
  span: Float64Array
  rise: Float64Array
  /** What the noise's variance is proportional to: the span, or 1 where noise comes by the row. */
  exposure: Float64Array
}

export function incrementsOf(time: Float64Array, values: Float64Array): Increments {
  const [rows, middle, span, rise]: number[][] = [[], [], [], []]
  let last = values.findIndex(Number.isFinite)
  for (let row = last + 1; last >= 0 && row < time.length; row++) {
    if (!Number.isFinite(values[row]) || time[row] === time[last]) continue
    rows.push(row)
    middle.push((time[row] + time[last]) / 2)
    span.push(time[row] - time[last])
    rise.push(values[row] - values[last])
    last = row
  }
  const spans = Float64Array.from(span)
  const exposure = noiseGrowsWithTime(span, rise) ? spans : spans.map(() => 1)
  return {
    rows: Int32Array.from(rows),
    middle: Float64Array.from(middle),
    span: spans,
    rise: Float64Array.from(rise),
    exposure,
  }
}

/** A diffusion's noise does, but a price is no noisier over a weekend. Compares the two by Laplace likelihood. */
function noiseGrowsWithTime(span: number[], rise: number[]): boolean {
  const cost = (exposure: (k: number) => number): number => {
    let [total, logs] = [0, 0]
    for (let k = 1; k < span.length; k++) {
      const ratio = span[k] / span[k - 1]
      const deviation = Math.sqrt(exposure(k) + ratio * ratio * exposure(k - 1))
      total += Math.abs(rise[k] - ratio * rise[k - 1]) / deviation
      logs += log(deviation)
    }
    return (span.length - 1) * log(total) + logs
  }
  return span.every((each) => Math.abs(each / span[0] - 1) < 1e-6) || !(cost(() => 1) < cost((k) => span[k]))
}

/** The sums of a weighted straight-line fit of rate against time. */
const [WEIGHT, TIME, TIME_SQUARED, RATE, RATE_TIME] = [0, 1, 2, 3, 4]
const determinant = (sums: Float64Array): number => sums[WEIGHT] * sums[TIME_SQUARED] - sums[TIME] * sums[TIME]
const level = (sums: Float64Array): number =>
  (sums[TIME_SQUARED] * sums[RATE] - sums[TIME] * sums[RATE_TIME]) / determinant(sums)
const slope = (sums: Float64Array): number =>
  (sums[WEIGHT] * sums[RATE_TIME] - sums[TIME] * sums[RATE]) / determinant(sums)

export interface Prediction {
  /** The increment less its predicted drift. */
  excess: number
  /** The standard deviation of `excess`, for noise of unit variance per unit of exposure. */
  spread: number
  /** How far the line may be off because the drift has a step or a corner here, as it does after a kick. */
  doubt: number
}

/**
 * Uses `reach` of the increments listed in `clean` on each side, and never the predicted increment itself, so that the
 * excess has a known variance. Call the result with rising indices; it reuses the object that it returns.
 */
export function createPredictor(steps: Increments, clean: Int32Array, reach: number): (index: number) => Prediction {
  const { middle, span, rise, exposure } = steps
  const [before, after] = [new Float64Array(5), new Float64Array(5)]
  const prediction = { excess: 0, spread: 0, doubt: 0 }
  let place = 0

  function gather(sums: Float64Array, from: number, to: number, origin: number): number {
    const [first, end] = [Math.max(from, 0), Math.min(to, clean.length)]
    sums.fill(0)
    for (let i = first; i < end; i++) {
      const k = clean[i]
      const share = span[k] / exposure[k]
      const offset = middle[k] - origin
      sums[WEIGHT] += share * span[k]
      sums[TIME] += share * span[k] * offset
      sums[TIME_SQUARED] += share * span[k] * offset * offset
      sums[RATE] += share * rise[k]
      sums[RATE_TIME] += share * rise[k] * offset
    }
    return end - first
  }

  return (k) => {
    while (place < clean.length && clean[place] < k) place++
    const next = clean[place] === k ? place + 1 : place
    const fewest = Math.min(
      gather(before, place - reach, place, middle[k]),
      gather(after, next, next + reach, middle[k]),
    )
    const step = Math.abs(level(after) - level(before))
    const apart = after[TIME] / after[WEIGHT] - before[TIME] / before[WEIGHT] - span[k]
    const corner = Math.abs(slope(after) - slope(before)) * apart
    prediction.doubt = fewest < reach ? 0 : span[k] * Math.max(step / 7, corner / 12)
    for (let i = 0; i < 5; i++) before[i] += after[i]
    prediction.excess = rise[k] - span[k] * level(before)
    prediction.spread = Math.sqrt(exposure[k] + (span[k] * span[k] * before[TIME_SQUARED]) / determinant(before))
    return prediction
  }
}

/** The reach that predicts best: long where noise dominates, short where the drift bends. */
export function chooseReach(steps: Increments, clean: Int32Array): number {
  const stride = Math.ceil(clean.length / 4000)
  const error = (reach: number): number => {
    const predict = createPredictor(steps, clean, reach)
    let total = 0
    for (let i = 0; i < clean.length; i += stride) {
      total += Math.abs(predict(clean[i]).excess) / Math.sqrt(steps.exposure[clean[i]])
    }
    return total
  }
  const reaches = [2, 4, 8, 16]
  const errors = reaches.map(error)
  return reaches[Math.max(0, errors.indexOf(Math.min(...errors)))]
}
