// The ranges of the arguments of distributions and copulas.
import type { Path } from '../file/tree.ts'
import type { CopulaFamily, CopulaSpec, Family, Law } from '../model.ts'
import { type Evaluate, type Flaw, shown } from './values.ts'

interface Range {
  title: string
  demand: string
  holds(value: number): boolean
}

const finite = (title: string): Range => ({ title, demand: 'a finite number', holds: () => true })
const positive = (title: string): Range => ({ title, demand: 'positive', holds: (value) => value > 0 })
const notNegative = (title: string): Range => ({ title, demand: 'positive or zero', holds: (value) => value >= 0 })
const CORRELATION: Range = {
  title: 'correlation',
  demand: 'between -1 and 1, ends excluded',
  holds: (value) => Math.abs(value) < 1,
}

const LAW_RANGES: Record<Family, Range[]> = {
  fixed: [finite('value')],
  normal: [finite('mean'), notNegative('standard deviation')],
  uniform: [finite('low end'), finite('high end')],
  lognormal: [finite('log mean'), positive('log standard deviation')],
  student_t: [positive('number of degrees of freedom'), finite('location'), positive('scale')],
  laplace: [finite('location'), positive('scale')],
  cauchy: [finite('location'), positive('scale')],
  exponential: [positive('rate')],
  gamma: [positive('shape'), positive('scale')],
  poisson: [notNegative('mean')],
}

/** A reading needs a density, so its normal law cannot shrink to a point. */
const NORMAL_READING = [finite('mean'), positive('standard deviation')]

const COPULA_RANGES: Record<CopulaFamily, Range[]> = {
  independent: [],
  comonotone: [],
  gumbel: [{ title: 'θ', demand: 'at least 1', holds: (value) => value >= 1 }],
  clayton: [positive('θ')],
  frank: [finite('θ')],
  gaussian: [CORRELATION],
  student: [CORRELATION, positive('number of degrees of freedom')],
}

function* outOfRange(ranges: Range[], values: (number | undefined)[], subject: string, path: Path): Generator<Flaw> {
  for (const [argument, value] of values.entries()) {
    const { title, demand, holds } = ranges[argument]
    if (value === undefined || (Number.isFinite(value) && holds(value))) continue
    yield { message: `The ${title} of ${subject} must be ${demand}, but it is ${shown(value)}.`, path, argument }
  }
}

export function* lawFlaws(law: Law, subject: string, path: Path, evaluate: Evaluate): Generator<Flaw> {
  const values = law.args.map((arg) => evaluate(arg))
  const ranges = law.family === 'normal' && path.at(-1) === 'sample' ? NORMAL_READING : LAW_RANGES[law.family]
  if (law.family === 'fixed')
    for (const { message } of outOfRange(ranges, values, subject, path)) yield { message, path }
  else yield* outOfRange(ranges, values, subject, path)
  const [low, high] = values
  if (law.family === 'uniform' && low !== undefined && high !== undefined && low >= high) {
    yield { message: `The low end of ${subject}, ${shown(low)}, must be below its high end, ${shown(high)}.`, path }
  }
}

export function copulaFlaws({ family, args }: CopulaSpec, path: Path, evaluate: Evaluate): Generator<Flaw> {
  return outOfRange(
    COPULA_RANGES[family],
    args.map((arg) => evaluate(arg)),
    `the ${family} copula`,
    path,
  )
}
