// Runs side by side: the same table on the screen and in a report.
import { formatValue } from '../figures/chart/scale.ts'
import type { RunSummary } from './summary.ts'

export interface Measure {
  /** Such as "RMSE". */
  title: string
  /** The variable or channel that it is of. */
  subject?: string
  unit?: string
  read(summary: RunSummary): number | null | undefined
  format(value: number): string
}

export interface Spread {
  mean: number
  /** The sample standard deviation over the repeats; absent for a single run. */
  sd?: number
}

const digits = (count: number) => (value: number) => formatValue(value, count)
export const decimals =
  (count: number) =>
  (value: number): string =>
    (Number(value.toFixed(count)) + 0).toFixed(count).replace('-', '−')

/** The columns for these runs: errors against the truth where that is bound, else against the next reading. */
export function measuresOf(summaries: readonly RunSummary[]): Measure[] {
  const distinct = (pick: (summary: RunSummary) => { name: string }[]): string[] => [
    ...new Set(summaries.flatMap((summary) => pick(summary).map(({ name }) => name))),
  ]
  const scored = distinct(({ diagnostics }) => diagnostics.truth)
  const truth = ({ diagnostics }: RunSummary, name: string) => diagnostics.truth.find((each) => each.name === name)
  const predicted = scored.length > 0 ? [] : distinct(({ predictionErrors }) => predictionErrors)
  const measures: Measure[] = [
    ...scored.map((subject): Measure => ({
      title: 'RMSE',
      subject,
      unit: summaries.flatMap(({ last }) => last).find(({ name }) => name === subject)?.unit,
      read: (summary) => truth(summary, subject)?.rmse,
      format: digits(3),
    })),
    ...scored.map((subject): Measure => ({
      title: 'Coverage',
      subject,
      unit: '%',
      read: (summary) => 100 * (truth(summary, subject)?.coverage ?? NaN),
      format: decimals(1),
    })),
    ...predicted.map((subject): Measure => ({
      title: 'Prediction error',
      subject,
      read: ({ predictionErrors }) => predictionErrors.find(({ name }) => name === subject)?.rms,
      format: digits(4),
    })),
    { title: 'Log-likelihood', read: ({ logLikelihood }) => logLikelihood, format: decimals(2) },
    { title: 'Median ESS', read: ({ diagnostics }) => diagnostics.effectiveSampleSize?.median, format: decimals(0) },
    { title: 'Time', unit: 's', read: ({ seconds }) => seconds, format: digits(2) },
  ]
  return measures.filter((measure) => spreadOf(measure, summaries))
}

export const measureTitle = ({ title, subject, unit }: Measure): string =>
  `${title}${subject ? ` of ${subject}` : ''}${unit ? ` (${unit})` : ''}`

/** A run that stopped early covers other rows than the rest, so its figures are left out. */
export const valuesOf = (measure: Measure, repeats: readonly RunSummary[]): number[] =>
  repeats.map((summary) => (summary.failure ? NaN : (measure.read(summary) ?? NaN))).filter(Number.isFinite)

export function spreadOf(measure: Measure, repeats: readonly RunSummary[]): Spread | undefined {
  const values = valuesOf(measure, repeats)
  if (values.length === 0) return undefined
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0)
  return { mean, sd: values.length > 1 ? Math.sqrt(squares / (values.length - 1)) : undefined }
}

/** A measure of one run, or its mean ± standard deviation over repeats of it. */
export function cellText(measure: Measure, repeats: readonly RunSummary[]): string {
  const spread = spreadOf(measure, repeats)
  if (!spread) return '–'
  return measure.format(spread.mean) + (spread.sd === undefined ? '' : ` ± ${formatValue(spread.sd, 2)}`)
}
