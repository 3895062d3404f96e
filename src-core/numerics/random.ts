import { log } from './portable.ts'

/** Scalar random numbers, for what is too rare to deserve a kernel. */
export interface Random {
  /** In (0, 1), never at either end. */
  uniform(): number
  normal(): number
}

function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x21f0aaad)
  word = Math.imul(word ^ (word >>> 15), 0x735a2d97)
  return word ^ (word >>> 15)
}

function absorb(words: number[], word: number): void {
  words[0] = mix((words[0] ^ word) + words[3])
  words[1] = mix(words[1] + words[0] + 0x9e3779b9)
  words[2] = mix(words[2] ^ words[1])
  words[3] = mix(words[3] + words[2])
}

/** The four words of a xoshiro128 state, unrelated between different lists of whole-number keys. */
export function seedWords(...keys: number[]): [number, number, number, number] {
  const words: [number, number, number, number] = [0x243f6a88, 0x85a308d3 | 0, 0x13198a2e, 0x03707344]
  for (let i = 0; i < keys.length; i++) {
    absorb(words, keys[i] | 0)
    absorb(words, Math.floor(keys[i] / 0x100000000) | 0)
  }
  absorb(words, keys.length)
  words[3] ||= 1
  return words
}

/** xoshiro128**. Give the seed, then whatever tells this stream from the seed's other streams. */
export function createRandom(...keys: number[]): Random {
  return randomOver(Int32Array.from(seedWords(...keys)), Float64Array.of(NaN))
}

/** A generator whose whole state is in these arrays: four words, and a normal that is kept for the next draw, or NaN. */
export function randomOver(state: Int32Array, spare: Float64Array): Random {
  function word(): number {
    const scaled = Math.imul(state[1], 5)
    const shifted = state[1] << 9
    state[2] ^= state[0]
    state[3] ^= state[1]
    state[1] ^= state[2]
    state[0] ^= state[3]
    state[2] ^= shifted
    state[3] = (state[3] << 11) | (state[3] >>> 21)
    return Math.imul((scaled << 7) | (scaled >>> 25), 9)
  }

  const uniform = (): number => ((word() >>> 6) * 0x4000000 + (word() >>> 6) + 0.5) / 0x10000000000000

  /** Marsaglia's polar method. */
  function normal(): number {
    if (!Number.isNaN(spare[0])) {
      const value = spare[0]
      spare[0] = NaN
      return value
    }
    for (;;) {
      const u = 2 * uniform() - 1
      const v = 2 * uniform() - 1
      const square = u * u + v * v
      if (square >= 1) continue
      const scale = Math.sqrt((-2 * log(square)) / square)
      spare[0] = v * scale
      return u * scale
    }
  }

  return { uniform, normal }
}
