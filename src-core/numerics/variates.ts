// Draws from the standard laws that have no cheap quantile function.
import { exp, log, logGamma, pow } from './portable.ts'
import type { Random } from './random.ts'

/** With unit scale, by Marsaglia and Tsang's squeeze. */
export function drawGamma(random: Random, shape: number): number {
  if (!(shape > 0 && shape < Infinity)) return NaN
  if (shape < 1) return drawGamma(random, shape + 1) * pow(random.uniform(), 1 / shape)
  const offset = shape - 1 / 3
  const spread = 1 / Math.sqrt(9 * offset)
  for (;;) {
    const z = random.normal()
    const root = 1 + spread * z
    if (root <= 0) continue
    const cube = root * root * root
    const u = random.uniform()
    if (u < 1 - 0.0331 * z * z * z * z || log(u) < 0.5 * z * z + offset * (1 - cube + log(cube))) return offset * cube
  }
}

export function drawStudent(random: Random, dof: number): number {
  return random.normal() / Math.sqrt((2 * drawGamma(random, dof / 2)) / dof)
}

export function drawPoisson(random: Random, mean: number): number {
  if (!(mean >= 0 && mean < Infinity)) return NaN
  return mean < 10 ? poissonByInversion(random, mean) : poissonByRejection(random, mean)
}

function poissonByInversion(random: Random, mean: number): number {
  let count = 0
  let mass = exp(-mean)
  for (let left = random.uniform() - mass; left > 0 && mass > 0; left -= mass) mass *= mean / ++count
  return count
}

/** Hörmann's transformed rejection (PTRS), whose cost does not grow with the mean. */
function poissonByRejection(random: Random, mean: number): number {
  const b = 0.931 + 2.53 * Math.sqrt(mean)
  const a = -0.059 + 0.02483 * b
  for (;;) {
    const u = random.uniform() - 0.5
    const v = random.uniform()
    const margin = 0.5 - Math.abs(u)
    const count = Math.floor(((2 * a) / margin + b) * u + mean + 0.43)
    if (margin >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) return count
    if (count < 0 || (margin < 0.013 && v > margin)) continue
    const height = (v * (1.1239 + 1.1328 / (b - 3.4))) / (a / (margin * margin) + b)
    if (log(height) <= count * log(mean) - mean - logGamma(count + 1)) return count
  }
}
