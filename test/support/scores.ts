import { stringify } from 'yaml'
import { modelOf, rms } from './estimates.ts'

/** A model from its sections as plain data. */
export const modelFrom = (sections) => modelOf(stringify(sections))

/** The root mean square difference in one series of two estimates, in deviations of the second. */
export const distance = (found, exact, series) =>
  rms(exact.sd.map((sd, row) => (found[series][row] - exact[series][row]) / (sd || 1)))

export const coverage = ({ lo, hi }, truth) =>
  truth.filter((value, row) => lo[row] <= value && value <= hi[row]).length / truth.length
