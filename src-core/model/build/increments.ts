// Splits a `d:` formula into the coefficient of each increment.
import { call, type Call, type Expr, isZero, neg, ONE, ZERO } from '../../expression/expr.ts'
import { shallowSum } from '../../expression/lower.ts'
import { Mistake, type Span } from '../../expression/span.ts'
import { type Syntax, termsOf, ungrouped } from '../../expression/syntax.ts'
import { memoised } from '../../expression/walk.ts'
import { CONTEXTS } from './names.ts'
import type { Resolver } from './resolver.ts'

/** By the increment's name. */
export type Coefficients = Map<string, Expr>

/** The key for the part that has no increment. */
const REST = ''

const incrementOf = (parts: Coefficients): string | undefined => [...parts.keys()].find((key) => key !== REST)

function notLinear({ op }: Call, [first, second]: string[]): string {
  if (op === 'mul') {
    const advice =
      first === 'dt' || second === 'dt' ? ' Noise stands outside the bracket of dt: (…)*dt + sigma*dW1.' : ''
    return `This multiplies ${first} by ${second}, but each term takes exactly one increment.${advice}`
  }
  if (op === 'sqrt' && first === 'dt')
    return 'A d: equation needs no sqrt(dt): dW1 already has that size. Write sigma*dW1.'
  const how =
    op === 'div' ? 'in a divisor' : op === 'pow' ? 'in a power' : op === 'if' ? 'in a condition' : 'inside a function'
  return `${first} stands ${how}, but a d: equation must be linear in its increments. Write (…)*${first}.`
}

/** Which of an operation's arguments it is linear in, given which of them hold increments. */
function linearArguments({ op }: Call, holds: boolean[]): number[] {
  if (op === 'add' || op === 'sub') return [0, 1]
  if (op === 'neg' || op === 'div') return [0]
  if (op === 'mul') return [holds.indexOf(true)]
  return op === 'if' ? [1, 2] : []
}

function split(term: Expr, isIncrement: (name: string) => boolean, span: Span): Coefficients {
  return memoised<Coefficients>((expr, recur) => {
    if (expr.kind === 'symbol' && isIncrement(expr.name)) return new Map([[expr.name, ONE]])
    const parts = expr.kind === 'call' ? expr.args.map((arg) => recur(arg)) : []
    const increments = parts.map(incrementOf)
    if (expr.kind !== 'call' || !increments.some(Boolean)) return new Map([[REST, expr]])
    const linear = linearArguments(expr, increments.map(Boolean))
    if (increments.some((increment, i) => increment && !linear.includes(i))) {
      throw new Mistake(
        notLinear(
          expr,
          increments.flatMap((increment) => increment ?? []),
        ),
        span,
      )
    }
    const keys = new Set(linear.flatMap((i) => [...parts[i].keys()]))
    const coefficient = (key: string): Expr =>
      call(expr.op, ...expr.args.map((arg, i) => (linear.includes(i) ? (parts[i].get(key) ?? ZERO) : arg)))
    return new Map([...keys].map((key) => [key, coefficient(key)]))
  })(term)
}

/** Term by term, so that a mistake is shown in the term that has it. */
export function coefficientsOf(formula: Syntax, resolver: Resolver): Coefficients {
  const isIncrement = (name: string): boolean => ['step', 'wiener', 'jump'].includes(resolver.kindOf(name) ?? '')
  const terms = new Map<string, Expr[]>()
  for (const { sign, value } of termsOf(ungrouped(formula))) {
    for (const [key, coefficient] of split(resolver.expression(value, CONTEXTS.differential), isIncrement, value)) {
      if (isZero(coefficient)) continue
      if (key === REST) {
        const message = 'This term has no increment. Multiply a rate of change by dt, and a noise level by dW1'
        throw new Mistake(`${message}, as in (a + b)*dt + sigma*dW1.`, value)
      }
      if (!terms.has(key)) terms.set(key, [])
      terms.get(key)?.push(sign === '-' ? neg(coefficient) : coefficient)
    }
  }
  return new Map([...terms].map(([key, parts]) => [key, shallowSum(parts)]))
}
