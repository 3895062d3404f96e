import { erfc, erfcInverse } from './portable.ts'

export const LOG_TWO_PI = 1.8378770664093453

export function normalCdf(z: number): number {
  return erfc(-z * Math.SQRT1_2) / 2
}

export function normalQuantile(probability: number): number {
  return -Math.SQRT2 * erfcInverse(2 * probability)
}

/** How many standard deviations a central band of this probability reaches to each side. */
export function bandHalfWidth(level: number): number {
  return -normalQuantile((1 - level) / 2)
}
