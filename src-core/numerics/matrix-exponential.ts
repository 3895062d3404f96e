// Exact steps of linear differential equations, by Taylor series over a short step and repeated doubling.
import { addScaled, identity, type Matrix, multiply, multiplyTransposed, norm, scale } from './matrix.ts'
import { symmetrise, zeros } from './matrix.ts'

/** The series run over steps of at most this norm, where `TERMS` of them reach rounding error. */
const SHORT = 0.125
const TERMS = 12

/** What dx = (A·x + b)·dt + noise does over one step: x becomes transition·x + integral·b + noise of `covariance`. */
export interface Discretisation {
  transition: Matrix
  /** The transition integrated over the step. */
  integral: Matrix
  covariance: Matrix
}

/**
 * Discretises systems of one size without allocating: each call overwrites the last one's result. `diffusion` is the
 * noise's covariance per unit time. The result is Van Loan's, but his block matrix holds exp(−A·step), which overflows
 * for a fast stable mode and a long step; doubling does not. The series stop at terms under `tolerance` of their sums.
 */
export function createDiscretiser(
  size: number,
  tolerance = 1e-17,
): (drift: Matrix, diffusion: Matrix, step: number) => Discretisation {
  const [transition, integral, covariance, term, noiseTerm, first, second] = Array.from({ length: 7 }, () =>
    zeros(size),
  )
  // The transition less the identity, which keeps a slow mode's digits beside a fast one.
  const change = zeros(size)
  const unit = identity(size)
  const result = { transition, integral, covariance }

  function sumSeries(drift: Matrix, diffusion: Matrix, step: number): void {
    change.data.fill(0)
    scale(unit, 1, term)
    scale(unit, step, integral)
    scale(scale(diffusion, step, noiseTerm), 1, covariance)
    // Noise reaches the end of a chain of integrators only in the term of twice the chain's length.
    for (let k = 1; k <= TERMS + 2 * Math.min(size, TERMS); k++) {
      scale(multiply(drift, term, first), step / k, term)
      addScaled(change, term, 1, change)
      addScaled(integral, term, step / (k + 1), integral)
      scale(symmetrise(multiply(drift, noiseTerm, first)), (2 * step) / (k + 1), noiseTerm)
      addScaled(covariance, noiseTerm, 1, covariance)
      if (negligible(term, change, tolerance) && negligible(noiseTerm, covariance, tolerance)) break
    }
  }

  function double(): void {
    addScaled(unit, change, 1, transition)
    addScaled(integral, multiply(transition, integral, first), 1, integral)
    multiplyTransposed(multiply(transition, covariance, first), transition, second)
    addScaled(covariance, symmetrise(second), 1, covariance)
    addScaled(multiply(change, change, first), change, 2, change)
  }

  return (drift, diffusion, step) => {
    let doublings = 0
    let short = step
    for (let reach = norm(drift) * Math.abs(step); reach > SHORT && reach < Infinity; reach /= 2) {
      short /= 2
      doublings++
    }
    sumSeries(drift, diffusion, short)
    for (let i = 0; i < doublings; i++) double()
    addScaled(unit, change, 1, transition)
    return result
  }
}

/** Whether the term changes no entry of the total by more than this share. */
function negligible(term: Matrix, total: Matrix, tolerance: number): boolean {
  for (let i = 0; i < term.data.length; i++)
    if (Math.abs(term.data[i]) > tolerance * Math.abs(total.data[i])) return false
  return true
}

export function discretise(drift: Matrix, diffusion: Matrix, step: number): Discretisation {
  return createDiscretiser(drift.rows)(drift, diffusion, step)
}

/** exp(a·time), accurate to rounding beside the identity. */
export function exponential(a: Matrix, time = 1): Matrix {
  return discretise(a, zeros(a.rows), time).transition
}
