// exp, log, sin and cos on two doubles at once; lower.ts writes every other function in terms of these. They use no
// fused or approximate instruction, so every machine gives the same bits.
import { exp as portableExp } from '../numerics/portable.ts'
import { alternating, economised, factorial, polynomial } from './series.ts'
import type { Body } from './wasm/body.ts'
import { type Code, f64x2, i32, i32x4, i64x2, v128 } from './wasm/instructions.ts'

const { add, sub, mul, div, lt, eq, pmin, pmax } = f64x2

/** Adding this rounds a double to a whole number, and leaves that number in the low bits. */
export const ROUNDER = 1.5 * 0x10000000000000
// Constants in parts: the leading parts end in zero bits, so that their products with whole numbers are exact.
const LN2 = [0.6931471806019545, -4.2009150726810846e-11]
const PI = [3.1415926534682512, 1.2154201012607932e-10, 4.044532497591901e-21]

const TABLE_BITS = 11
const TABLE_SIZE = 1 << TABLE_BITS

const SINE = economised((n) => -alternating(n) / factorial(2 * n + 3), 2.4675, 8)
const ARTANH = economised((n) => 2 / (2 * n + 3), 0.02944, 7)

/** `exp` reads 2^(j/2048) from the start of the workspace. */
export function fillExpTable(memory: WebAssembly.Memory): void {
  const table = new Float64Array(memory.buffer, 0, TABLE_SIZE)
  for (let j = 0; j < TABLE_SIZE; j++) table[j] = portableExp((j * Math.LN2) / TABLE_SIZE)
}

function evaluate(body: Body, coefficients: number[], z: Code): Code {
  return polynomial({ constant: body.doubles, add, mul, square: (a) => body.keep(mul(a, a)) }, coefficients, z)
}

/** e^x as fraction · 2^exponent, with `bias` added to the exponent, which is left as an integer in the low bits. */
function splitExp(body: Body, x: Code, bias: number): { fraction: Code; exponent: Code } {
  const { doubles: k, keep } = body
  const rounder = k(ROUNDER + bias * TABLE_SIZE)
  const rounded = keep(add(mul(x, k(TABLE_SIZE / Math.LN2)), rounder))
  const steps = keep(sub(rounded, rounder))
  const r = keep(sub(sub(x, mul(steps, k(LN2[0] / TABLE_SIZE))), mul(steps, k(LN2[1] / TABLE_SIZE))))
  const entry = (lane: number): Code =>
    i32.shl(i32.and(i32x4.lane(rounded, lane), i32.const(TABLE_SIZE - 1)), i32.const(3))
  const power = keep(v128.loadHigh(entry(2), 0, v128.loadLow(entry(0))))
  const excess = add(r, mul(mul(r, r), add(k(1 / 2), mul(r, k(1 / 6)))))
  return { fraction: add(power, mul(power, excess)), exponent: keep(i64x2.shr(rounded, TABLE_BITS)) }
}

export function exp(body: Body, argument: Code): Code {
  const x = body.keep(pmin(pmax(argument, body.doubles(-746)), body.doubles(710)))
  // Scaling in two halves lets the result overflow to infinity, and underflow gradually.
  const { fraction, exponent } = splitExp(body, x, 2 * 1023)
  const half = body.keep(i64x2.shr(exponent, 1))
  return mul(mul(fraction, i64x2.shl(half, 52)), i64x2.shl(i64x2.sub(exponent, half), 52))
}

/** The quicker `exp` of weights: for x ≤ 0, and zero below e^−300, so that a weight's square is never subnormal. */
export function expOfWeight(body: Body, x: Code): Code {
  const floor = body.doubles(-300)
  const { fraction, exponent } = splitExp(body, body.keep(pmax(x, floor)), 1023)
  return v128.andNot(mul(fraction, i64x2.shl(exponent, 52)), lt(x, floor))
}

export function log(body: Body, x: Code): Code {
  const { doubles: k, words, keep } = body
  const subnormal = keep(lt(x, k(2.2250738585072014e-308)))
  const normal = keep(v128.select(mul(x, k(0x40000000000000)), x, subnormal))
  // x = m · 2^e with m in [√½, √2), and log m = 2 artanh((m − 1)/(m + 1)).
  const biased = keep(i64x2.shr(i64x2.add(normal, words(0, 0x3ff00000 - 0x3fe6a09e)), 52))
  const m = keep(i64x2.add(i64x2.sub(normal, i64x2.shl(biased, 52)), k(1)))
  const e = keep(sub(sub(v128.or(biased, k(ROUNDER)), k(ROUNDER + 1023)), v128.and(subnormal, k(54))))
  const s = keep(div(sub(m, k(1)), add(m, k(1))))
  const z = keep(mul(s, s))
  const rest = add(mul(mul(s, z), evaluate(body, ARTANH, z)), mul(e, k(LN2[1])))
  const ordinary = add(mul(e, k(LN2[0])), add(add(s, s), rest))
  const special = v128.select(k(-Infinity), v128.or(x, lt(x, k(0))), eq(x, k(0)))
  return v128.select(ordinary, special, v128.and(lt(k(0), x), lt(x, k(Infinity))))
}

/** Beyond this, `sin` and `cos` below lose digits, and the caller must use another way. */
export const LARGEST_QUICK_ANGLE = 1e6

/** sin(x − halfTurns·π), with its sign changed where `parity` is odd. */
function reducedSine(body: Body, x: Code, halfTurns: Code, parity: Code): Code {
  const r = body.keep(PI.reduce<Code>((rest, part) => sub(rest, mul(halfTurns, body.doubles(part))), x))
  const z = body.keep(mul(r, r))
  return v128.xor(add(r, mul(mul(r, z), evaluate(body, SINE, z))), i64x2.shl(parity, 63))
}

export function sin(body: Body, x: Code): Code {
  const { doubles: k, keep } = body
  const rounded = keep(add(mul(x, k(1 / Math.PI)), k(ROUNDER)))
  return reducedSine(body, x, keep(sub(rounded, k(ROUNDER))), rounded)
}

export function cos(body: Body, x: Code): Code {
  const { doubles: k, keep } = body
  const rounded = keep(add(add(mul(x, k(1 / Math.PI)), k(0.5)), k(ROUNDER)))
  return reducedSine(body, x, keep(sub(sub(rounded, k(ROUNDER)), k(0.5))), rounded)
}
