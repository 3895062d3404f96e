import { stringify } from 'yaml'
import { readModel } from '../../../../src-core/model/read.ts'

export const modelOf = (sections) => readModel(stringify({ format: 1, ...sections }))

export const rootMeanSquare = (values) =>
  Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length)

/** The root mean square difference in one series of two estimates, in deviations of the second. */
export const distance = (found, exact, series) =>
  rootMeanSquare(exact.sd.map((sd, row) => (found[series][row] - exact[series][row]) / (sd || 1)))

export const coverage = ({ lo, hi }, truth) =>
  truth.filter((value, row) => lo[row] <= value && value <= hi[row]).length / truth.length

export const timelineOf = (time, ...readings) => ({
  time: Float64Array.from(time),
  readings: readings.map((series) => Float64Array.from(series)),
  inputs: [],
  truth: [],
})
