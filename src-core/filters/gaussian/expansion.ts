import { isAffine } from '../../expression/affine.ts'
import { jacobian } from '../../expression/derivative.ts'
import { add, div, type Expr, mul, sub, sum } from '../../expression/expr.ts'
import { mentions, substitution } from '../../expression/walk.ts'
import { type NoisyMap, quietener, slopesOf } from './system.ts'

/** A map near one point. Tables have a row for each value. */
export interface Expansion {
  values: Expr[]
  /** How the values follow each variable. */
  slopes: Expr[][]
  /** How the values follow each standard normal noise. */
  gains: Expr[][]
  /** Whether the noise's size depends on the variables. */
  gainsVary: boolean
  /** Which values may jump by a whole turn from one point to the next. */
  turns: boolean[]
  /** A sub-step's integration error, as a multiple of what is allowed. */
  error?: Expr
}

/** Sigma points lie this many standard deviations out, where they match a normal law's fourth moment. */
export const REACH = Math.sqrt(3)

/** To first order in the noises. */
export function expand(map: NoisyMap, variables: readonly string[]): Expansion {
  const quiet = quietener(map)
  const values = map.values.map((value) => quiet(value))
  const gains = jacobian(map.values, map.noises).map((row) => row.map((gain) => quiet(gain)))
  return {
    values,
    slopes: slopesOf(values, variables),
    gains,
    gainsVary: mentions(gains.flat(), variables),
    turns: values.map((value, i) => map.wraps[i] && !isAffine([value], variables)),
  }
}

/** With sigma points along each noise that enters nonlinearly, weighted as `unscented` weighs those of the variables. */
export function expandUnscented(map: NoisyMap, variables: readonly string[]): Expansion {
  const first = expand(map, variables)
  if (isAffine(map.values, map.noises)) return first
  const pushed = (noise: string, distance: number): Expr[] => {
    const push = substitution(
      map.noises,
      map.noises.map((each) => (each === noise ? distance : 0)),
    )
    return map.values.map((value, i) => sub(push(value), first.values[i]))
  }
  const sides = map.noises.map((noise) => [pushed(noise, REACH), pushed(noise, -REACH)])
  const slopes = first.values.map((_, i) => sides.map(([up, down]) => div(sub(up[i], down[i]), 2 * REACH)))
  const bends = first.values.map((_, i) => sides.map(([up, down]) => div(add(up[i], down[i]), 2 * REACH * REACH)))
  return {
    ...first,
    values: first.values.map((value, i) => add(value, sum(bends[i]))),
    gains: slopes.map((row, i) => [...row, ...bends[i].map((bend) => mul(Math.SQRT2, bend))]),
    gainsVary: true,
  }
}
