// The sections that bring randomness other than Wiener increments: noises, jumps and regimes.
import { type Expr, isZero, neg, sum } from '../../expression/expr.ts'
import { didYouMean } from '../../expression/nearest.ts'
import { Mistake } from '../../expression/span.ts'
import { attemptEach } from '../file/mistakes.ts'
import type { JumpOutline, Outline, RegimeOutline } from '../file/outline.ts'
import { type JumpSource, namesOf, type Noise, type Regime } from '../model.ts'
import { agree, shown, valueAt } from '../validate/values.ts'
import { type Builder, copulaOf, distributionOf, lawOf } from './laws.ts'
import { CONTEXTS, parametersOnly } from './names.ts'

export function noisesOf(outline: Outline, builder: Builder): Noise[] {
  const advice = 'Write one such as normal(0, 1); a plain formula belongs under let.'
  const proposals = new Map(
    attemptEach(builder.mistakes, outline.proposal, ({ name, at, formula }) => {
      if (builder.kindOf(name) === 'noise')
        return [name, distributionOf(formula, CONTEXTS.proposal, builder, advice)] as const
      const mend = didYouMean(name, namesOf(outline.noise), 'Name an entry of the section noise.')
      throw new Mistake(`A proposal replaces the law of a noise, and "${name}" is not one.${mend}`, at)
    }),
  )
  return attemptEach(builder.mistakes, outline.noise, ({ name, formula }) => ({
    name,
    law: distributionOf(formula, CONTEXTS.noise, builder, advice),
    proposal: proposals.get(name),
  }))
}

export function jumpSourceOf({ name, rate, sizes, copula }: JumpOutline, builder: Builder): JumpSource {
  const sizeContext = parametersOnly(
    'a jump size',
    'To scale a jump with the state, write that in the equation: x*dL1.',
  )
  return {
    name,
    rate: builder.expression(rate, parametersOnly('the rate of a jump source')),
    sizes: sizes.map((size) => ({ name: size.name, law: lawOf(size.formula, sizeContext, builder) })),
    copula: copulaOf(copula, builder),
  }
}

const TRIAL_TIMES = [0, 0.37, 2.9, 41]

/** The value that a written diagonal entry should have had, at the first time when it differs. */
function disagreement(written: Expr, implied: Expr, parameters: ReadonlyMap<string, number>): number | undefined {
  if (isZero(written)) return undefined
  for (const time of TRIAL_TIMES) {
    const value = valueAt(new Map([...parameters, ['t', time]]))
    const [given, wanted] = [value(written) ?? NaN, value(implied) ?? NaN]
    // A positive `wanted` comes from a negative rate, which has its own message.
    if (wanted <= 0 && Number.isFinite(wanted) && !agree(given, wanted)) return wanted
  }
  return undefined
}

export function regimeOf(outline: RegimeOutline, parameters: ReadonlyMap<string, number>, builder: Builder): Regime {
  const rates = outline.rates.map((formulas, i) => {
    const row = formulas.map((formula) => builder.expression(formula, CONTEXTS.switching))
    const diagonal = neg(sum(row.filter((_, j) => j !== i)))
    const wanted = disagreement(row[i], diagonal, parameters)
    if (wanted === undefined) return row.with(i, diagonal)
    const message = `A diagonal entry of rates must be minus the rest of its row, here ${shown(wanted)}.`
    throw new Mistake(
      `${message} Write 0 to mean that. The entries are rates of switching, not probabilities.`,
      formulas[i],
    )
  })
  return {
    name: outline.name,
    levels: outline.levels.map((level) => lawOf(level, parametersOnly('a level'), builder)),
    rates,
    initial: outline.initial.map((formula) => builder.expression(formula, parametersOnly('an initial probability'))),
  }
}
