// The fractional-step scheme (19) and (21) of Borisov and Stefanovich, on a fixed lattice. It differences the equation
// in non-conservative form, and weighs a row's increment by the state at the row's end: mass can turn negative.
import { RunError } from '../../errors.ts'
import { derivative } from '../../expression/derivative.ts'
import { type Expr, mul, sub } from '../../expression/expr.ts'
import type { ContinuousModel } from '../../model/model.ts'
import { solve } from '../../numerics/matrix-factor.ts'
import { tabulate } from '../../numerics/matrix.ts'
import { dynamicsOf } from './flow.ts'
import {
  type Axis,
  type Density,
  firstMomentField,
  packed,
  packedLength,
  rescale,
  secondMomentField,
  total,
} from './lattice.ts'
import { compileOnCells, type Problem, visitCells } from './problem.ts'
import { compileRates } from './switching.ts'
import { initialMixture, type Scheme } from './transport.ts'
import { placeOnAxes } from './window.ts'

export interface SplittingChoices {
  /** The weight of the new values in each fractional step: 0 is explicit, 1 implicit. */
  alpha: number
  maxStep?: number
}

/**
 * Solves (1 − α·L)·new = (1 + (1 − α)·L)·old along one line, in place, where row i of L is `side[i]` times the next
 * value, `sign·side[i]` times the one before, and `−(1 + sign)·side[i]` times its own. Beyond the line all is zero.
 */
function fractionalStep(
  line: Float64Array,
  side: Float64Array,
  sign: number,
  alpha: number,
  ratios: Float64Array,
): void {
  let [oldBefore, newBefore, ratioBefore] = [0, 0, 0]
  for (let i = 0; i < line.length; i++) {
    const before = sign * side[i]
    const own = -(1 + sign) * side[i]
    const after = i + 1 < line.length ? line[i + 1] : 0
    const known = line[i] + (1 - alpha) * (before * oldBefore + own * line[i] + side[i] * after)
    const pivot = 1 - alpha * own - alpha * before * ratioBefore
    oldBefore = line[i]
    line[i] = newBefore = (known + alpha * before * newBefore) / pivot
    ratios[i] = ratioBefore = (alpha * side[i]) / pivot
  }
  for (let i = line.length - 2; i >= 0; i--) line[i] += ratios[i] * line[i + 1]
}

/** The third fractional step, at every node of the state: the term S·ψ and the exchange between levels. */
function exchange(
  { layers }: Problem,
  mass: Float64Array,
  growth: Float64Array,
  rates: Float64Array,
  step: number,
  alpha: number,
): void {
  const levels = Math.sqrt(rates.length)
  const nodes = mass.length / layers.length
  const [inflow, held, response] = [0, 1, 2].map(() => new Float64Array(levels))
  const rate = (from: number, to: number): number => (from === to ? 0 : step * rates[from * levels + to])
  const flowInto = (to: number, from: Float64Array): number =>
    from.reduce((sum, each, i) => sum + each * rate(i, to), 0)

  for (let node = 0; node < nodes; node++) {
    const own = (layer: number): number =>
      growth[layer * nodes + node] + step * rates[layers[layer].index * (levels + 1)]
    held.fill(0)
    layers.forEach(({ index }, layer) => (held[index] += mass[layer * nodes + node]))
    inflow.forEach((_, to) => (inflow[to] = flowInto(to, held)))
    held.fill(0)
    response.fill(0)
    layers.forEach(({ index, share }, layer) => {
      const cell = layer * nodes + node
      mass[cell] =
        (mass[cell] + (1 - alpha) * (own(layer) * mass[cell] + share * inflow[index])) / (1 - alpha * own(layer))
      held[index] += mass[cell]
      response[index] += (alpha * share) / (1 - alpha * own(layer))
    })
    // The implicit inflow depends only on each level's new total, and those obey a small linear system.
    const system = tabulate(levels, levels, (to, from) => Number(to === from) - response[to] * rate(from, to))
    const totals = solve(system, { rows: levels, columns: 1, data: held })?.data ?? held.fill(NaN)
    inflow.forEach((_, to) => (inflow[to] = flowInto(to, totals)))
    layers.forEach(({ index, share }, layer) => {
      mass[layer * nodes + node] += (alpha * share * inflow[index]) / (1 - alpha * own(layer))
    })
  }
}

export function createSplitting(
  problem: Problem,
  model: ContinuousModel,
  axes: Axis[],
  choices: SplittingChoices,
): Scheme {
  const { layers, paths, coordinates, values, settings } = problem
  const { drift, noise } = dynamicsOf(problem, model)
  const slope = (expr: Expr): Expr => derivative(expr, coordinates[0])
  // Equation (18): ψ′ₜ = Q·ψ′ₓ + R·ψ″ₓₓ + S·ψ, with R = b²/2.
  const r = mul(0.5, noise[0][0])
  const q = sub(mul(2, slope(r)), drift[0])
  const s = sub(slope(slope(r)), slope(drift[0]))
  const gainRates = [...drift.slice(2), ...paths.flatMap((_, k) => noise[2 + k].slice(2, 3 + k))]
  const coefficients = compileOnCells(problem, [q, r, s, ...gainRates])
  const ratesAt = model.regimes.length > 0 ? compileRates(problem) : () => new Float64Array(1)
  const { count, spacing } = axes[0]
  const [advection, diffusion, growth] = [0, 1, 2].map(() => new Float64Array(count * layers.length))
  const gains = Array.from({ length: paths.length + packedLength(paths.length) }, () => new Float64Array(growth.length))
  const ratios = new Float64Array(count)

  /** Evaluates the coefficients, and adds the step to the paths' means and covariances in `gains`. */
  function prepare(density: Density, step: number): void {
    const { inputs, outputs } = coefficients
    visitCells(problem, coefficients, density, -1, (cell) => {
      coefficients.run()
      advection[cell] = (step * outputs[0]) / (2 * spacing)
      diffusion[cell] = (step * outputs[1]) / spacing ** 2
      growth[cell] = step * outputs[2]
      for (let k = 0; k < paths.length; k++) {
        gains[k][cell] = inputs[2 + k] + step * outputs[3 + k]
        for (let l = 0; l <= k; l++) {
          const entry = paths.length + packed(k, l)
          gains[entry][cell] = inputs[coordinates.length + packed(2 + k, 2 + l)] + step * outputs[3 + entry]
        }
      }
    })
  }

  function storeGains({ fields }: Density): void {
    for (let k = 0; k < paths.length; k++) {
      fields[0].forEach((mass, cell) => (fields[firstMomentField(k)][cell] = mass * gains[k][cell]))
      for (let l = 0; l <= k; l++) {
        const [second, covariance] = [fields[secondMomentField(paths.length, k, l)], gains[paths.length + packed(k, l)]]
        fields[0].forEach((mass, cell) => (second[cell] = mass * (covariance[cell] + gains[k][cell] * gains[l][cell])))
      }
    }
  }

  function takeStep(density: Density, time: number, step: number): void {
    const [mass] = density.fields
    values.set('t', time)
    prepare(density, step)
    for (let start = 0; count > 1 && start < mass.length; start += count) {
      const line = mass.subarray(start, start + count)
      fractionalStep(line, advection.subarray(start), -1, choices.alpha, ratios)
      fractionalStep(line, diffusion.subarray(start), 1, choices.alpha, ratios)
    }
    exchange(problem, mass, growth, ratesAt(time), step, choices.alpha)
    storeGains(density)
    normalise(density)
  }

  return {
    start: () => ({ density: normalise(placeOnAxes(initialMixture(problem), axes, layers.length, settings)), lost: 0 }),
    advance(density, from, to, tick) {
      const steps = to > from ? Math.max(1, Math.ceil((to - from) / (choices.maxStep ?? Infinity) - 1e-9)) : 0
      for (let step = 0; step < steps; step++) {
        takeStep(density, from + (step * (to - from)) / steps, (to - from) / steps)
        tick()
      }
      return { density, lost: 0 }
    },
  }
}

function normalise(density: Density): Density {
  const sum = total(density.fields[0])
  if (!Number.isFinite(1 / sum + sum)) {
    throw new RunError(
      'the splitting scheme has blown up; use a shorter --max-step, a larger --alpha or the default scheme',
    )
  }
  rescale(density, 1 / sum)
  return density
}

/** The share of all mass, taken without its sign, that is negative. */
export function negativeShare({ fields: [mass] }: Density): number {
  let [negative, all] = [0, 0]
  for (let cell = 0; cell < mass.length; cell++) {
    negative += Math.max(0, -mass[cell])
    all += Math.abs(mass[cell])
  }
  return negative / all
}
