// One sub-step of a stochastic differential equation, written out as expressions so that it compiles to a single call.
import { add, call, div, dot, type Expr, mul, num, type Operand, sub, sum, sym, ZERO } from '../../expression/expr.ts'
import { mentions, substitution } from '../../expression/walk.ts'
import type { Expansion } from './expansion.ts'
import { deviationName } from './evaluator.ts'
import { slopesOf } from './system.ts'

/** The mean, then any number of small deviations from it. */
type Bundle = Expr[][]
/** A deviation: where it starts, and the noise that drives it at each fraction of the step. */
interface Tangent {
  start: Expr[]
  noise(fraction: number): Operand[]
}
type Rates = (bundle: Bundle, fraction: number) => Bundle

const STEP = sym('dt')
const GAUSS_NODES = [0.5 - Math.sqrt(3) / 6, 0.5 + Math.sqrt(3) / 6]
/** The first two orthonormal polynomials. White noise is replaced by its parts along them, exact for a double integrator. */
const NOISE_SHAPES = [(): number => 1, (fraction: number): number => Math.sqrt(3) * (2 * fraction - 1)]

const abs = (expr: Expr): Expr => call('abs', expr)
/** Uneven weights, so that no symmetry of a model hides one of its modes from the error estimate. */
const uneven = (index: number): number => 0.5 + ((index * 0.618) % 1)

function combine(...terms: [Operand, Bundle][]): Bundle {
  return terms[0][1].map((vector, j) =>
    vector.map((_, i) => sum(terms.map(([weight, each]) => mul(weight, each[j][i])))),
  )
}

function ratesOf(variables: readonly string[], drift: Expr[], diffusion: Expr[][], tangents: Tangent[]): Rates {
  const slopes = slopesOf(drift, variables)
  const density = div(1, call('sqrt', STEP))
  return ([mean, ...deviations], fraction) => {
    const here = substitution([...variables, 't'], [...mean, add(sym('t'), mul(fraction, STEP))])
    const [slopesHere, diffusionHere] = [slopes, diffusion].map((table) =>
      table.map((row) => row.map((entry) => here(entry))),
    )
    const rateOf = (deviation: Expr[], j: number): Expr[] => {
      const noise = tangents[j].noise(fraction)
      return slopesHere.map((row, i) => add(dot(row, deviation), mul(density, dot(diffusionHere[i], noise))))
    }
    return [drift.map((entry) => here(entry)), ...deviations.map(rateOf)]
  }
}

/** The classical fourth-order step, and its distance from Gauss's rule along the cubic through its two ends. */
function integrate(rates: Rates, start: Bundle): { end: Bundle; defect: Bundle } {
  const part = (fraction: number): Expr => mul(fraction, STEP)
  const first = rates(start, 0)
  const second = rates(combine([1, start], [part(0.5), first]), 0.5)
  const third = rates(combine([1, start], [part(0.5), second]), 0.5)
  const fourth = rates(combine([1, start], [STEP, third]), 1)
  const change = combine([part(1 / 6), combine([1, first], [2, second], [2, third], [1, fourth])])
  const end = combine([1, start], [1, change])
  const last = rates(end, 1)
  const [early, late] = GAUSS_NODES.map((s) =>
    rates(
      combine(
        [1, start],
        [s * s * (3 - 2 * s), change],
        [part(s * (1 - s) ** 2), first],
        [part(s * s * (s - 1)), last],
      ),
      s,
    ),
  )
  return { end, defect: combine([1, change], [part(-0.5), combine([1, early], [1, late])]) }
}

/**
 * Moves the mean over `dt`, and the variables' and the noises' deviations through the dynamics along it. Its error is
 * measured against `tolerance` standard deviations, on the mean and on one deviation of typical size.
 */
export function rungeKuttaStep(
  variables: readonly string[],
  { drift, diffusion }: { drift: Expr[]; diffusion: Expr[][] },
  tolerance: number,
): Expansion {
  const wieners = diffusion[0]
  const deviations = variables.map((name) => sym(deviationName(name)))
  const typical: Tangent = {
    start: deviations.map((deviation, i) => mul(uneven(i), deviation)),
    noise: (fraction) => wieners.map((_, k) => uneven(k) * (NOISE_SHAPES[0](fraction) + NOISE_SHAPES[1](fraction))),
  }
  const moved = variables.map((_, j): Tangent => ({
    start: variables.map((_, i) => num(Number(i === j))),
    noise: () => wieners.map(() => 0),
  }))
  const driven = wieners.flatMap((_, j) =>
    NOISE_SHAPES.map((shape): Tangent => ({
      start: variables.map(() => ZERO),
      noise: (fraction) => wieners.map((_, k) => (k === j ? shape(fraction) : 0)),
    })),
  )
  const step = (tangents: Tangent[]): ReturnType<typeof integrate> =>
    integrate(ratesOf(variables, drift, diffusion, tangents), [
      variables.map(sym),
      ...tangents.map((each) => each.start),
    ])
  const { end, defect } = step([typical, ...moved, ...driven])
  const [values, typicalEnd, ...ends] = end
  const table = (columns: Bundle): Expr[][] => variables.map((_, i) => columns.map((column) => column[i]))
  const errors = variables.map((name, i) => {
    // A variable that is known exactly is held to a small share of its size.
    const size = add(abs(sym(name)), abs(values[i]))
    const allowed = add(
      mul(tolerance, add(deviations[i], abs(typicalEnd[i]))),
      mul(1e-6 * tolerance + 1e-15, size),
      1e-30,
    )
    return div(add(abs(defect[0][i]), abs(defect[1][i])), allowed)
  })
  return {
    values,
    slopes: table(ends.slice(0, moved.length)),
    gains: table(ends.slice(moved.length)),
    gainsVary: mentions(diffusion.flat(), variables),
    turns: variables.map(() => false),
    error: sum(errors),
  }
}
