import { describe, expect, it } from 'vitest'
import { createDistribution, rankOf, valueAt } from '../../../src-core/numerics/distributions.ts'
import { createRandom } from '../../../src-core/numerics/random.ts'

const CONTINUOUS = [
  ['normal', [1, 2]],
  ['uniform', [-1, 3]],
  ['lognormal', [0.2, 0.9]],
  ['student_t', [3.5, 1, 2]],
  ['student_t', [200, 0, 1]],
  ['laplace', [1, 2]],
  ['cauchy', [1, 2]],
  ['exponential', [3]],
  ['gamma', [0.4, 2]],
  ['gamma', [30, 0.5]],
]
const COUNTS = [
  ['poisson', [2.5]],
  ['poisson', [400]],
]

describe.each(CONTINUOUS)('%s(%s)', (family, args) => {
  const law = createDistribution(family, args)

  it('inverts both tails', () => {
    for (const p of family === 'uniform' ? [1e-4, 0.3, 0.9] : [1e-60, 1e-12, 1e-4, 0.3, 0.5, 0.9]) {
      expect(law.cdf(law.quantile(p)) / p).toBeCloseTo(1, 8)
      expect(law.survival(law.upperQuantile(p)) / p).toBeCloseTo(1, 8)
      expect(law.survival(valueAt(law, rankOf(law, law.upperQuantile(p)))) / p).toBeCloseTo(1, 8)
    }
  })

  it('has the density that is the slope of its distribution function', () => {
    for (const x of [0.1, 0.45, 0.95].map(law.quantile)) {
      const step = 1e-5 * Math.abs(x)
      expect(law.logDensity(x)).toBeCloseTo(Math.log((law.cdf(x + step) - law.cdf(x - step)) / (2 * step)), 6)
    }
  })
})

it.each([...CONTINUOUS, ...COUNTS])('draws from %s(%s)', (family, args) => {
  const law = createDistribution(family, args)
  const random = createRandom(1)
  const draws = Array.from({ length: 20000 }, () => law.sample(random))
  for (const x of [0.01, 0.2, 0.5, 0.8, 0.99].map(law.quantile)) {
    const p = law.cdf(x)
    const share = draws.filter((draw) => draw <= x).length / draws.length
    expect(Math.abs(share - p)).toBeLessThan(4 * Math.sqrt((p * (1 - p)) / draws.length))
  }
})

it('sums Poisson masses, and takes quantiles at counts', () => {
  const law = createDistribution('poisson', [2])
  expect(law.cdf(2.5)).toBeCloseTo(5 * Math.exp(-2), 14)
  expect(law.logDensity(3)).toBeCloseTo(Math.log(8 / 6) - 2, 14)
  expect([0.1, 0.5, 0.99].map(law.quantile)).toEqual([0, 2, 6])
  expect(law.upperQuantile(0.01)).toBe(6)
})

it('treats a law without spread as a fixed value', () => {
  expect(createDistribution('normal', [3, 0]).quantile(0.01)).toBe(3)
  expect(createDistribution('fixed', [3]).sample(createRandom(1))).toBe(3)
})
