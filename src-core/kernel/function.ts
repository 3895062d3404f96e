import type { Expr } from '../expression/expr.ts'
import { interpret } from '../expression/interpret.ts'

/** Expressions compiled for one point at a time: write `inputs`, call `run`, read `outputs`. */
export interface CompiledFunction {
  inputs: Float64Array
  outputs: Float64Array
  run(): void
}

/** `names` must cover every symbol. The result lives until the enclosing `withWorkspace` returns. */
export function compileFunction(names: readonly string[], exprs: readonly Expr[]): CompiledFunction {
  const inputs = new Float64Array(names.length)
  const outputs = new Float64Array(exprs.length)
  const run = (): void => {
    const values = new Map(names.map((name, i) => [name, inputs[i]]))
    exprs.forEach((expr, i) => (outputs[i] = interpret(expr, values)))
  }
  return { inputs, outputs, run }
}
