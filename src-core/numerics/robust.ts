/** NaN for no values. */
export function median(values: ArrayLike<number>): number {
  const sorted = Float64Array.from(values).sort()
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

/** The standard deviation of normal values about zero, from their median magnitude: outliers barely move it. */
export function robustDeviation(values: Float64Array): number {
  return median(values.map(Math.abs)) / 0.6744897501960817
}
