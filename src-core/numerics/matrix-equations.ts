// Steady-state covariances: the Lyapunov and Riccati equations of filtering, all by one doubling algorithm
// in which each round doubles the time that has passed.
import { inverse, solve } from './matrix-factor.ts'
import { addScaled, identity, type Matrix, multiply, norm, scale, symmetrise, transpose, zeros } from './matrix.ts'

const MOST_ROUNDS = 60

const product = (...factors: Matrix[]): Matrix => factors.reduce((left, right) => multiply(left, right))

/** The limit of P ← F·P·(I + information·P)⁻¹·Fᵀ + noise, if the filter that goes with it is stable. */
function settle(transition: Matrix, information: Matrix, noise: Matrix): Matrix | undefined {
  const unit = identity(transition.rows)
  let [f, g, p] = [transition, information, noise]
  for (let round = 0; round < MOST_ROUNDS; round++) {
    if (norm(f) < 1e-20) return p
    const shrink = inverse(addScaled(unit, multiply(p, g)))
    if (!shrink) return undefined
    ;[f, g, p] = [
      product(f, shrink, f),
      symmetrise(addScaled(g, product(transpose(f), g, shrink, f))),
      symmetrise(addScaled(p, product(f, shrink, p, transpose(f)))),
    ]
  }
  return undefined
}

/** `settle` for continuous time, through the Cayley transform. */
function settleContinuous(drift: Matrix, information: Matrix, diffusion: Matrix): Matrix | undefined {
  const unit = identity(drift.rows)
  const shift = 2 * norm(drift) + Math.sqrt(norm(information) * norm(diffusion))
  const shifted = addScaled(drift, unit, -shift)
  const resolvent = inverse(shifted)
  const mixed = resolvent && inverse(addScaled(shifted, product(diffusion, transpose(resolvent), information)))
  if (!resolvent || !mixed) return undefined
  return settle(
    addScaled(unit, mixed, 2 * shift),
    symmetrise(scale(product(transpose(mixed), information, resolvent), 2 * shift)),
    symmetrise(scale(product(mixed, diffusion, transpose(resolvent)), 2 * shift)),
  )
}

/** The P with A·P + P·Aᵀ + Q = 0; nothing unless A is stable. */
export function solveLyapunov(a: Matrix, q: Matrix): Matrix | undefined {
  return settleContinuous(a, zeros(a.rows), q)
}

/** The P with P = F·P·Fᵀ + Q; nothing unless F is stable. */
export function solveDiscreteLyapunov(f: Matrix, q: Matrix): Matrix | undefined {
  return settle(f, zeros(f.rows), q)
}

/** Cᵀ·R⁻¹·C. */
function informationOf(c: Matrix, r: Matrix): Matrix | undefined {
  const weighted = solve(r, c)
  return weighted && symmetrise(multiply(transpose(c), weighted))
}

/**
 * The P with A·P + P·Aᵀ − P·Cᵀ·R⁻¹·C·P + Q = 0, whose Kalman gain is P·Cᵀ·R⁻¹. Nothing when R is singular, or a mode
 * that does not decay is unseen by C or gets no noise from Q.
 */
export function solveRiccati(a: Matrix, c: Matrix, q: Matrix, r: Matrix): Matrix | undefined {
  const information = informationOf(c, r)
  return information && settleContinuous(a, information, q)
}

/** The steady covariance before a reading: P = F·(P − P·Cᵀ·(C·P·Cᵀ + R)⁻¹·C·P)·Fᵀ + Q. Fails as `solveRiccati` does. */
export function solveDiscreteRiccati(f: Matrix, c: Matrix, q: Matrix, r: Matrix): Matrix | undefined {
  const information = informationOf(c, r)
  return information && settle(f, information, q)
}
