import { createRandom, type Random } from '../numerics/random.ts'
import { seedStream, STREAM_WORDS } from './draws.ts'
import { allocateIntegers } from './workspace.ts'

export const BLOCK_BITS = 9
/** Particles in a block. A few columns of this length stay in the first-level cache. */
export const BLOCK_SIZE = 1 << BLOCK_BITS
/** Doubles from one column of a block to the next; the extra cache line keeps columns out of each other's cache sets. */
export const COLUMN_STRIDE = BLOCK_SIZE + 8

/** Up to `BLOCK_SIZE` particles, a column a quantity, with random streams of their own. */
export interface Block {
  index: number
  count: number
  /** Particle i's value in a column is `values[column + i]`, where `column` is `machine.offsetOf(name)`. */
  values: Float64Array
  /** The address of `values`. */
  address: number
  /** The address of the stream that kernels draw from. */
  stream: number
  /** For scalar draws that concern this block's particles. */
  random: Random
}

/** Blocks with different keys (the seed first) draw unrelated numbers. */
export function createBlock(values: Float64Array, index: number, ...keys: number[]): Block {
  const stream = allocateIntegers(STREAM_WORDS)
  seedStream(stream, ...keys)
  const random = createRandom(...keys, -1)
  return { index, count: 0, values, address: values.byteOffset, stream: stream.byteOffset, random }
}

/** Copies the first `columns` columns of one particle. */
export function copyParticle(from: Float64Array, i: number, to: Float64Array, j: number, columns: number): void {
  for (let offset = 0; offset < columns * COLUMN_STRIDE; offset += COLUMN_STRIDE) to[offset + j] = from[offset + i]
}
