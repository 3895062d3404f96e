import * as fc from 'fast-check'
import { call, num, sym } from '../../../src-core/expression/expr.ts'

export const NAMES = ['x', 'θ']

export const SMOOTH_UNARY = 'neg sin cos tan asin acos atan sinh cosh tanh exp log log10 sqrt abs'.split(' ')
export const SMOOTH_BINARY = 'add sub mul div pow atan2 hypot min max'.split(' ')

export function expressions(unary: string[], binary: string[]) {
  const leaf = fc.oneof(fc.constantFrom(...NAMES).map(sym), fc.constantFrom(-2, -1, 0.5, 1, 2, 3, 1e-7).map(num))
  const grow = (depth: number) => {
    if (depth === 0) return leaf
    const part = grow(depth - 1)
    return fc.oneof(
      leaf,
      fc.tuple(fc.constantFrom(...unary), part).map(([op, a]) => call(op, a)),
      { weight: 3, arbitrary: fc.tuple(fc.constantFrom(...binary), part, part).map(([op, a, b]) => call(op, a, b)) },
      fc.tuple(part, part, part).map(([a, b, c]) => call('if', call('lt', a, 0.3), b, c)),
    )
  }
  return grow(4)
}
