import * as fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import * as equations from '../../../src-core/numerics/matrix-equations.ts'
import { discretise, exponential } from '../../../src-core/numerics/matrix-exponential.ts'
import { cholesky, solve, solveCholesky, symmetricEigen } from '../../../src-core/numerics/matrix-factor.ts'
import * as m from '../../../src-core/numerics/matrix.ts'

const distance = (a, b) => m.norm(m.addScaled(a, b, -1))
const matrices = (rows, columns) =>
  fc
    .array(fc.integer({ min: -9, max: 9 }), { minLength: rows * columns, maxLength: rows * columns })
    .map((entries) => m.tabulate(rows, columns, (i, j) => entries[i * columns + j]))
const always = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 60 })

describe('factors', () => {
  it('finds a root of a singular covariance, and solves with it', async () => {
    await always(matrices(4, 2), (b) => {
      const covariance = m.multiplyTransposed(b, b)
      const root = cholesky(covariance)
      expect(distance(m.multiplyTransposed(root, root), covariance)).toBeLessThan(1e-9)
      const wanted = m.multiplyVector(covariance, [1, -2, 3, 1])
      const reached = m.multiplyVector(covariance, solveCholesky(root, wanted.slice()))
      reached.forEach((value, i) => expect(value).toBeCloseTo(wanted[i], 6))
    })
  })

  it('solves a system that needs pivoting, and refuses a singular one', () => {
    const b = m.fromRows([[2], [7]])
    expect(
      m.toRows(
        solve(
          m.tabulate(2, 2, (i, j) => i + j),
          b,
        ),
      ),
    ).toEqual([[3], [2]])
    expect(
      solve(
        m.tabulate(2, 2, () => 1),
        b,
      ),
    ).toBeUndefined()
  })

  it('decomposes a symmetric matrix', async () => {
    await always(matrices(3, 3), (a) => {
      const { values, vectors } = symmetricEigen(m.symmetrise(a))
      expect(distance(m.sandwich(vectors, m.diagonalMatrix(values)), a)).toBeLessThan(1e-12)
    })
  })
})

describe('discretisation', () => {
  it('turns a rotation through many turns', () => {
    const turned = exponential(
      m.tabulate(2, 2, (i, j) => j - i),
      100,
    )
    const exact = m.tabulate(2, 2, (i, j) => (i === j ? Math.cos(100) : (j - i) * Math.sin(100)))
    expect(distance(turned, exact)).toBeLessThan(1e-12)
  })

  it('carries noise down a chain of integrators, to full relative precision', () => {
    const step = 1e-4
    const { covariance, integral } = discretise(
      m.tabulate(3, 3, (i, j) => Number(j === i + 1)),
      m.diagonalMatrix([0, 0, 1]),
      step,
    )
    expect(m.entryOf(covariance, 0, 0) / (step ** 5 / 20)).toBeCloseTo(1, 13)
    expect(m.entryOf(integral, 0, 2) / (step ** 3 / 6)).toBeCloseTo(1, 13)
  })

  it('keeps a slow mode exact beside one a billion times faster', () => {
    const { transition, covariance } = discretise(m.diagonalMatrix([-1e8, -0.1]), m.identity(2), 10)
    expect(m.entryOf(transition, 1, 1)).toBeCloseTo(Math.exp(-1), 13)
    expect(m.entryOf(covariance, 0, 0) * 2e8).toBeCloseTo(1, 12)
    expect(m.entryOf(covariance, 1, 1)).toBeCloseTo((1 - Math.exp(-2)) / 0.2, 12)
  })
})

describe('steady states', () => {
  const unit = m.identity(3)

  it('satisfies the Lyapunov equations of stable systems, and refuses others', async () => {
    await always(matrices(3, 3), (raw) => {
      const a = m.addScaled(raw, unit, -28)
      const p = equations.solveLyapunov(a, unit)
      expect(distance(m.symmetrise(m.multiply(a, p)), m.scale(unit, -0.5))).toBeLessThan(1e-12)
      const { transition, covariance } = discretise(a, unit, 0.01)
      expect(distance(equations.solveDiscreteLyapunov(transition, covariance), p)).toBeLessThan(1e-12)
    })
    expect(equations.solveLyapunov(m.diagonalMatrix([-1, 0.1, -1]), unit)).toBeUndefined()
    expect(equations.solveLyapunov(m.diagonalMatrix([-1, 0, -1]), unit)).toBeUndefined()
  })

  it('satisfies the Riccati equations of unstable systems', async () => {
    await always(matrices(3, 3), (raw) => {
      const a = m.scale(raw, 0.2)
      const p = equations.solveRiccati(a, unit, unit, unit)
      const gained = m.addScaled(m.scale(m.symmetrise(m.multiply(a, p)), 2), unit)
      expect(distance(gained, m.multiply(p, p))).toBeLessThan(1e-9)
      const before = equations.solveDiscreteRiccati(a, unit, unit, unit)
      const after = solve(m.addScaled(before, unit), before)
      expect(distance(m.addScaled(m.sandwich(a, after), unit), before)).toBeLessThan(1e-9)
    })
  })

  it('gives the double integrator its closed form, unless only its speed is read', () => {
    const [a, q, r] = [m.tabulate(2, 2, (i, j) => Number(j > i)), m.diagonalMatrix([0, 1]), m.identity(1)]
    const exact = m.tabulate(2, 2, (i, j) => (i === j ? Math.SQRT2 : 1))
    expect(distance(equations.solveRiccati(a, m.fromRows([[1, 0]]), q, r), exact)).toBeLessThan(1e-12)
    expect(equations.solveRiccati(a, m.fromRows([[0, 1]]), q, r)).toBeUndefined()
  })
})
