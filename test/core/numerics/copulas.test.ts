import * as fc from 'fast-check'
import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { createCopula, samplePair } from '../../../src-core/numerics/copulas.ts'
import { rank } from '../../../src-core/numerics/distributions.ts'
import { createRandom } from '../../../src-core/numerics/random.ts'

const COPULAS = [
  ['gumbel', [1.5]],
  ['gumbel', [30]],
  ['clayton', [0.5]],
  ['clayton', [30]],
  ['frank', [-6]],
  ['frank', [0.1]],
  ['frank', [40]],
  ['gaussian', [-0.7]],
  ['student', [0.8, 4]],
]
const fromLogOdds = (odds) => rank(1 / (1 + Math.exp(-odds)), 1 / (1 + Math.exp(odds)))
const logOdds = ({ below, above }) => Math.log(below / above)

it('matches independently computed conditional quantiles', () => {
  const lines = readFileSync('test/fixtures/copula-quantiles.csv', 'utf8').trim().split(/\r?\n/).slice(1)
  expect(lines).toHaveLength(108)
  for (const line of lines) {
    const [family, ...cells] = line.split(',')
    const [theta, v, p, u] = cells.map(Number)
    expect(createCopula(family, [theta]).given(rank(v)).quantile(rank(p)).below / u, line).toBeCloseTo(1, 9)
  }
})

describe.each(COPULAS)('%s(%s)', (family, args) => {
  const copula = createCopula(family, args)

  it('inverts its conditional law far into both tails', () => {
    const odds = fc.double({ min: -80, max: 80, noNaN: true })
    const property = fc.property(odds, odds, (v, p) => {
      const law = copula.given(fromLogOdds(v))
      expect(logOdds(law.cdf(law.quantile(fromLogOdds(p))))).toBeCloseTo(p, 6)
    })
    return fc.assert(property, { seed: 1, numRuns: 200 })
  })

  it('has a symmetric density, the slope of the conditional law', () => {
    for (const v of [rank(0.02), rank(0.6), rank(0.97)]) {
      const law = copula.given(v)
      const u = law.quantile(rank(0.3))
      const slope = (law.cdf(rank(u.below + 1e-7)).below - law.cdf(rank(u.below - 1e-7)).below) / 2e-7
      expect(law.logDensity(u)).toBeCloseTo(Math.log(slope), 5)
      expect(copula.given(u).logDensity(v)).toBeCloseTo(law.logDensity(u), 8)
    }
  })

  it("draws pairs with its Kendall's tau", () => {
    const random = createRandom(2)
    const count = 4000
    let concordance = 0
    for (let i = 0; i < count; i++) {
      const [a, b] = [samplePair(copula, random), samplePair(copula, random)]
      concordance += Math.sign((a[0].below - b[0].below) * (a[1].below - b[1].below))
    }
    const tau = copula.kendallTau()
    expect(Math.abs(concordance / count - tau)).toBeLessThan(4 * Math.sqrt((1 - tau * tau) / count))
  })

  it('has the tail dependence that its conditional law tends to', () => {
    const [low, high] = [fromLogOdds(family === 'gumbel' ? -600 : -100), fromLogOdds(100)]
    expect(2 * copula.given(low).cdf(low).below).toBeCloseTo(copula.tailDependence().lower, 3)
    expect(2 * copula.given(high).cdf(high).above).toBeCloseTo(copula.tailDependence().upper, 3)
  })

  it('stays finite at the ends of the unit interval', () => {
    for (const v of [rank(0), rank(1)]) {
      const { below, above } = copula.given(v).quantile(rank(0.5))
      expect(below + above).toBeCloseTo(1, 12)
    }
  })
})

it('ties a comonotone pair and frees an independent one', () => {
  expect(createCopula('comonotone', []).given(rank(0.2)).quantile(rank(0.9)).below).toBe(0.2)
  expect(createCopula('gumbel', [1]).given(rank(0.2)).quantile(rank(0.9)).below).toBe(0.9)
})

it('refuses a parameter outside its range', () => {
  expect(() => createCopula('gumbel', [0.5], { line: 7 })).toThrow(/line 7.*at least 1, not 0.5/)
  expect(() => createCopula('student', [0.5, 0])).toThrow(/degrees of freedom/)
})
