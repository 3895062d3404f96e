import { add, call, type Call, div, type Expr, isZero, mul, neg, ONE, pow, select, square, sub, ZERO } from './expr.ts'
import { memoised } from './walk.ts'

/** The derivative of a one-argument function at its argument. */
function slope(expr: Call): Expr {
  const [a] = expr.args
  switch (expr.op) {
    case 'neg':
      return neg(1)
    case 'sin':
      return call('cos', a)
    case 'cos':
      return neg(call('sin', a))
    case 'tan':
      return add(1, square(expr))
    case 'atan':
      return div(1, add(1, square(a)))
    case 'sinh':
      return call('cosh', a)
    case 'cosh':
      return call('sinh', a)
    case 'tanh':
      return sub(1, square(expr))
    case 'exp':
      return expr
    case 'log':
      return div(1, a)
    case 'log10':
      return div(Math.LOG10E, a)
    case 'abs':
      return call('sign', a)
    case 'normalCdf':
      return div(call('exp', mul(-0.5, square(a))), Math.sqrt(2 * Math.PI))
    default:
      throw new Error(`${expr.op} has no derivative`)
  }
}

const PIECEWISE_CONSTANT = new Set(['lt', 'le', 'eq', 'ne', 'and', 'or', 'not', 'sign', 'floor'])

/** `rise / run`, but 0 wherever `rise` is: at the tip of a cone, or on the flat side of `sqrt(max(x, 0))`. */
const ratioOrZero = (rise: Expr, run: Expr): Expr => select(call('eq', rise, 0), 0, div(rise, run))

function chain(expr: Call, [da, db, dc]: Expr[]): Expr {
  const [a, b] = expr.args
  switch (expr.op) {
    case 'add':
      return add(da, db)
    case 'sub':
      return sub(da, db)
    case 'mul':
      return add(mul(da, b), mul(a, db))
    case 'div':
      return div(sub(da, mul(expr, db)), b)
    case 'pow': {
      const byBase = mul(b, pow(a, sub(b, 1)), da)
      const isSmooth = b.kind === 'number' && b.value >= 1
      return add(isSmooth ? byBase : select(call('eq', da, 0), 0, byBase), mul(expr, call('log', a), db))
    }
    case 'asin':
    case 'acos':
      return ratioOrZero(expr.op === 'asin' ? da : neg(da), call('sqrt', sub(1, square(a))))
    case 'if':
      return select(a, db, dc)
    case 'min':
      return select(call('le', a, b), da, db)
    case 'max':
      return select(call('le', b, a), da, db)
    case 'sqrt':
      return ratioOrZero(da, mul(2, expr))
    case 'hypot':
      return ratioOrZero(add(mul(a, da), mul(b, db)), expr)
    case 'atan2':
      return ratioOrZero(sub(mul(b, da), mul(a, db)), add(square(a), square(b)))
    default:
      return mul(slope(expr), da)
  }
}

/**
 * A function that differentiates with respect to one symbol; its results share their common parts.
 * Steps (`sign`, `floor`, comparisons) count as flat, so a zero derivative does not prove independence: ask `mentions`.
 */
export function differentiator(name: string): (expr: Expr) => Expr {
  return memoised((expr, recur) => {
    if (expr.kind === 'number') return ZERO
    if (expr.kind === 'symbol') return expr.name === name ? ONE : ZERO
    if (PIECEWISE_CONSTANT.has(expr.op)) return ZERO
    const slopes = expr.args.map((arg) => recur(arg))
    return slopes.every(isZero) ? ZERO : chain(expr, slopes)
  })
}

export const derivative = (expr: Expr, name: string): Expr => differentiator(name)(expr)

/** A row an expression, a column a name. */
export function jacobian(exprs: readonly Expr[], names: readonly string[]): Expr[][] {
  const columns = names.map(differentiator)
  return exprs.map((expr) => columns.map((differentiate) => differentiate(expr)))
}
