// Polynomial approximations, derived here from power series rather than copied as tables of digits.

/** Coefficients, lowest first, of the Chebyshev polynomial of this degree on [0, reach]. */
function chebyshev(degree: number, reach: number): number[] {
  let [before, current] = [[1], [-1, 2 / reach]]
  for (let n = 1; n < degree; n++) {
    const next = [...current, 0].map((c, i) => (4 / reach) * (current[i - 1] ?? 0) - 2 * c - (before[i] ?? 0))
    ;[before, current] = [current, next]
  }
  return current
}

/** The power series Σ coefficient(n)·zⁿ, cut to `terms` terms with nearly the least worst error on [0, reach]. */
export function economised(coefficient: (n: number) => number, reach: number, terms: number): number[] {
  const series = Array.from({ length: 2 * terms + 4 }, (_, n) => coefficient(n))
  for (let degree = series.length - 1; degree >= terms; degree--) {
    const ripple = chebyshev(degree, reach)
    const share = series[degree] / ripple[degree]
    ripple.forEach((c, i) => (series[i] -= share * c))
  }
  return series.slice(0, terms)
}

export const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1))
export const alternating = (n: number): number => (n % 2 === 0 ? 1 : -1)

export interface Arithmetic<Value> {
  constant(value: number): Value
  add(a: Value, b: Value): Value
  mul(a: Value, b: Value): Value
  square(a: Value): Value
}

/** Estrin's scheme: as many operations as Horner's, in a chain a fraction as long. */
export function polynomial<Value>(ops: Arithmetic<Value>, coefficients: readonly number[], z: Value): Value {
  let terms = coefficients.map((c) => ops.constant(c))
  for (let power = z; ; power = ops.square(power)) {
    terms = terms.flatMap((term, i, all) =>
      i % 2 === 1 ? [] : [i + 1 < all.length ? ops.add(term, ops.mul(all[i + 1], power)) : term],
    )
    if (terms.length === 1) return terms[0]
  }
}
