import type { Timeline } from '../../data/timeline.ts'
import type { Expr } from '../../expression/expr.ts'
import { type CompiledFunction, compileFunction } from '../../kernel/function.ts'

/** All that a system's expressions are evaluated in, apart from the variables' values. */
export interface Setting {
  variables: readonly string[]
  inputs: readonly string[]
  /** Parameters and first readings. */
  constants: ReadonlyMap<string, number>
  data: Timeline
}

/** Its inputs start with the variables, then their standard deviations. */
export interface Evaluator extends CompiledFunction {
  /** Sets the time, the step that starts there, and the inputs, which are the row's. */
  setMoment(row: number, time: number, step: number): void
}

/** The symbol for a variable's standard deviation. */
export const deviationName = (variable: string): string => `#sd:${variable}`

export function createEvaluator({ variables, inputs, constants, data }: Setting, exprs: readonly Expr[]): Evaluator {
  const changing = [...variables, ...variables.map(deviationName), 't', 'dt', ...inputs]
  const compiled = compileFunction([...changing, ...constants.keys()], exprs)
  const values = compiled.inputs
  values.set([...constants.values()], changing.length)
  const clock = 2 * variables.length
  const series = data.inputs
  return {
    inputs: values,
    outputs: compiled.outputs,
    run: compiled.run,
    setMoment(row, time, step) {
      values[clock] = time
      values[clock + 1] = step
      for (let i = 0; i < series.length; i++) values[clock + 2 + i] = series[i][row]
    },
  }
}

/** A table's entries, column after column. */
export const byColumn = (table: readonly Expr[][]): Expr[] =>
  (table[0] ?? []).flatMap((_, column) => table.map((row) => row[column]))
