// Puts series that were recorded at their own times on one time axis.
import { sharedDoubles } from './recording.ts'

/** Equal but for the rounding of a change of unit or origin. */
const isSameTime = (a: number, b: number): boolean => Math.abs(a - b) <= 4 * Number.EPSILON * Math.abs(a)

export interface MergedTimes {
  time: Float64Array
  /** For each of the axes, the merged row of each of its rows. Absent where its rows are the merged ones. */
  rows: (Uint32Array | undefined)[]
}

/** Equal times share a row. A time that one axis repeats gets a row for each repeat. */
export function mergeTimes(axes: readonly Float64Array[]): MergedTimes {
  if (axes.length === 1) return { time: axes[0], rows: [undefined] }
  const time = sharedDoubles(axes.reduce((total, axis) => total + axis.length, 0))
  const rows = axes.map((axis) => new Uint32Array(axis.length))
  const next = axes.map(() => 0)
  let count = 0
  for (; ; count++) {
    let earliest = Infinity
    for (let k = 0; k < axes.length; k++) if (next[k] < axes[k].length) earliest = Math.min(earliest, axes[k][next[k]])
    if (earliest === Infinity) break
    time[count] = earliest
    for (let k = 0; k < axes.length; k++) {
      if (next[k] < axes[k].length && isSameTime(earliest, axes[k][next[k]])) rows[k][next[k]++] = count
    }
  }
  return { time: time.subarray(0, count), rows: rows.map((each) => (each.length === count ? undefined : each)) }
}

/** Series on `count` merged rows, as one: NaN where none has a value. */
export function spread(parts: readonly { values: Float64Array; rows?: Uint32Array }[], count: number): Float64Array {
  if (parts.length === 1 && !parts[0].rows) return parts[0].values
  const merged = sharedDoubles(count).fill(NaN)
  for (const { values, rows } of parts) {
    for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) merged[rows ? rows[i] : i] = values[i]
  }
  return merged
}

/** Each value holds until the next; before the first, the first. */
export function held(values: Float64Array): Float64Array {
  if (!values.includes(NaN)) return values
  const result = sharedDoubles(values.length)
  let last = values.find((value) => !Number.isNaN(value)) ?? NaN
  for (let i = 0; i < values.length; i++) result[i] = last = Number.isNaN(values[i]) ? last : values[i]
  return result
}

function rowsBefore(time: Float64Array, isBefore: (value: number) => boolean): number {
  let [low, high] = [0, time.length]
  while (low < high) {
    const middle = (low + high) >>> 1
    if (isBefore(time[middle])) low = middle + 1
    else high = middle
  }
  return low
}

/** The first row in [from, to], and the row after the last. */
export function rowsWithin(time: Float64Array, from = -Infinity, to = Infinity): [number, number] {
  const start = rowsBefore(time, (value) => value < from && !isSameTime(value, from))
  return [
    start,
    Math.max(
      start,
      rowsBefore(time, (value) => value <= to || isSameTime(value, to)),
    ),
  ]
}
