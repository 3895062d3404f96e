// Finds jumps in a recorded signal, with no model: an increment less its local drift, against the local noise.
import { normalCdf } from '../numerics/normal.ts'
import { log1p } from '../numerics/portable.ts'
import { median, robustDeviation } from '../numerics/robust.ts'
import { chooseReach, createPredictor, type Increments, incrementsOf } from './local-drift.ts'

export const DEFAULT_THRESHOLD = 5
/** With fewer increments there is no telling noise from jumps. */
export const FEWEST_INCREMENTS = 12
/** Increments that score above this are kept out of the drift and the noise, whatever threshold the user sets. */
const SUSPECT = 4
/** How many increments around each one measure its noise. */
const NOISE_WINDOW = 200
const MOST_PASSES = 8

/** A value for each increment. */
export interface JumpScores {
  rows: Int32Array
  /** The increment less its local drift: the size of the jump, if there is one. */
  excess: Float64Array
  /** The standard deviation of `excess` without a jump. */
  sd: Float64Array
  /** Standard normal without a jump. It is below excess/sd, by allowing for the error in `sd`. */
  score: Float64Array
}

/** The chance that an increment with normal noise and no jump is taken for one. */
export const falseAlarmRate = (threshold: number): number => 2 * normalCdf(-threshold)

/** Differencing takes the drift out of the increments, leaving noise of a known variance. */
function differenced({ span, rise, exposure }: Increments): Float64Array {
  return rise.subarray(1).map((each, k) => {
    const ratio = span[k + 1] / span[k]
    return (each - ratio * rise[k]) / Math.sqrt(exposure[k + 1] + ratio * ratio * exposure[k])
  })
}

/** The least noise to assume. A quantised signal that rests for a while must not turn its next count into a jump. */
function noiseFloor({ rise, exposure }: Increments, differences: Float64Array): number {
  const changes = rise.subarray(1).map((each, k) => Math.abs(each - rise[k]))
  const rounding = 1e-9 * rise.reduce((largest, each) => Math.max(largest, Math.abs(each)), 0)
  const least = changes.reduce((smallest, each) => (each > rounding ? Math.min(smallest, each) : smallest), Infinity)
  const counts = changes.reduce((count, each) => count + Number(Math.abs(each / least - 1) < 0.01), 0)
  const resolution = counts > Math.max(10, changes.length / 50) ? 0.4 * least : rounding
  return Math.max(resolution / Math.sqrt(median(exposure)), robustDeviation(differences) / 10, Number.MIN_VALUE)
}

/** A first guess that no run of jumps can mislead: running medians, against the noise of each stretch. */
function roughSuspects({ span, rise, exposure }: Increments, differences: Float64Array, floor: number): Uint8Array {
  const rates = rise.map((each, k) => each / span[k])
  const suspects = new Uint8Array(rise.length)
  let noise = 0
  for (let k = 0; k < rise.length; k++) {
    if (k % (NOISE_WINDOW / 2) === 0) {
      const from = Math.max(0, Math.min(k, differences.length - NOISE_WINDOW / 2))
      noise = Math.max(floor, robustDeviation(differences.subarray(from, from + NOISE_WINDOW / 2)))
    }
    const limit = SUSPECT * noise * Math.sqrt(exposure[k])
    const differs = (rate: number): boolean => !(Math.abs(rise[k] - span[k] * rate) <= limit)
    if (!differs(rates[k - 1]) && !differs(rates[k + 1]) && !differs(rates[k + 3]) && !differs(rates[k - 3])) continue
    suspects[k] = Number(differs(median(rates.subarray(Math.max(0, k - 4), k + 5))))
  }
  return suspects
}

function cleanIndices(suspects: Uint8Array): Int32Array {
  return new Int32Array(suspects.length).map((_, k) => k).filter((k) => !suspects[k])
}

function scoreAgainst(steps: Increments, clean: Int32Array, reach: number, floor: number): JumpScores {
  const [excess, spread, sd, score] = Array.from({ length: 4 }, () => new Float64Array(steps.rows.length))
  const predict = createPredictor(steps, clean, reach)
  for (let k = 0; k < excess.length; k++) ({ excess: excess[k], spread: spread[k], doubt: sd[k] } = predict(k))
  const energy = new Float64Array(clean.length + 1)
  clean.forEach((k, i) => (energy[i + 1] = energy[i] + (excess[k] / spread[k]) ** 2))
  const window = Math.min(NOISE_WINDOW, clean.length)
  for (let k = 0, place = 0; k < excess.length; k++) {
    const from = Math.max(0, Math.min(place - NOISE_WINDOW / 2, clean.length - window))
    const isClean = clean[place] === k
    const others = energy[from + window] - energy[from] - (isClean ? energy[place + 1] - energy[place] : 0)
    const count = window - Number(isClean)
    sd[k] = Math.max(sd[k], spread[k] * Math.max(floor, Math.sqrt(Math.max(others, 0) / count)))
    // Neighbouring excesses share increments, which costs degrees of freedom. Wallace's formula turns t into z.
    const freedom = count / (1 + 1 / reach)
    const ratio = excess[k] === 0 ? 0 : excess[k] / sd[k]
    score[k] = Math.sign(ratio) * Math.sqrt((freedom - 0.5) * log1p((ratio * ratio) / freedom))
    if (isClean) place++
  }
  return { rows: steps.rows, excess, sd, score }
}

/** A jump that is still among the clean increments raises its neighbours' scores too: suspect only the highest. */
function reviseSuspects(suspects: Uint8Array, score: Float64Array, reach: number): Uint8Array {
  return suspects.map((was, k) => {
    const height = Math.abs(score[k])
    if (height <= SUSPECT || was) return Number(height > SUSPECT)
    const from = Math.max(0, k - reach)
    return Number(
      score.subarray(from, k + reach + 1).every((other, i) => suspects[from + i] || Math.abs(other) <= height),
    )
  })
}

/** Scores every increment; missing readings are bridged. Nothing for a signal too short to judge. */
export function scoreIncrements(time: Float64Array, values: Float64Array): JumpScores | undefined {
  const steps = incrementsOf(time, values)
  if (steps.rows.length < FEWEST_INCREMENTS) return undefined
  const differences = differenced(steps)
  const floor = noiseFloor(steps, differences)
  let suspects = roughSuspects(steps, differences, floor)
  if (cleanIndices(suspects).length < suspects.length / 2) suspects.fill(0)
  const reach = chooseReach(steps, cleanIndices(suspects))
  for (let pass = 1; ; pass++) {
    const scores = scoreAgainst(steps, cleanIndices(suspects), reach, floor)
    const revised = reviseSuspects(suspects, scores.score, reach)
    const changes = revised.reduce((count, is, k) => count + Number(is !== suspects[k]), 0)
    // In a long record a few borderline increments always change sides.
    if (pass === MOST_PASSES || changes <= revised.length / 50_000) return scores
    suspects = revised
  }
}
