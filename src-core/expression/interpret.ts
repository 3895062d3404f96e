import { normalCdf } from '../numerics/normal.ts'
import { logGamma } from '../numerics/portable.ts'
import type { Expr, Operator } from './expr.ts'
import { memoised } from './walk.ts'

const { sin, cos, tan, asin, acos, atan, atan2, sinh, cosh, tanh } = Math
const { exp, log, log10, sqrt, abs, sign, floor, min, max, hypot, pow } = Math

const MEANING: Record<Operator, (...args: number[]) => number> = {
  ...{ sin, cos, tan, asin, acos, atan, atan2, sinh, cosh, tanh },
  ...{ exp, log, log10, sqrt, abs, sign, floor, min, max, hypot, pow, logGamma, normalCdf },
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  neg: (a) => -a,
  lt: (a, b) => Number(a < b),
  le: (a, b) => Number(a <= b),
  eq: (a, b) => Number(a === b),
  ne: (a, b) => Number(a !== b),
  and: (a, b) => Number(a !== 0 && b !== 0),
  or: (a, b) => Number(a !== 0 || b !== 0),
  not: (a) => Number(a === 0),
  if: (condition, a, b) => (condition !== 0 ? a : b),
}

/**
 * Evaluates plainly, with `Math`: the definition that the kernels are tested against, and good for one-off checks.
 * Anything in a loop, or behind a seed, belongs in `compileFunction` or a kernel.
 */
export function interpret(expr: Expr, values: ReadonlyMap<string, number>): number {
  return memoised<number>((part, recur) => {
    if (part.kind === 'number') return part.value
    if (part.kind === 'call') return MEANING[part.op](...part.args.map((arg) => recur(arg)))
    const value = values.get(part.name)
    if (value === undefined) throw new Error(`No value for ${part.name}`)
    return value
  })(expr)
}
