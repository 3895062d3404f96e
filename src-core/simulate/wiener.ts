// A Wiener path as a fixed function of its seed: one vast interval, halved again and again by Brownian bridges. Steps
// that differ by a power of two are levels of the same tree, so halving the step refines the same path.
import { streamFor } from './streams.ts'

export interface WienerPath {
  /** Makes `increment` and `area` those of an interval of length step / 2^depth. Fastest when time moves forward. */
  select(depth: number, index: number): void
  increment: number
  /** The mean height of the path above its chord: normal with variance length / 12, independent of the increment. */
  area: number
}

const ROOT_LENGTH = 2 ** 100
const SPLITS_A_BLOCK = 8

interface Level {
  length: number
  /** The interval of the level above that was last split, and its halves. */
  parent: number
  increments: Float64Array
  areas: Float64Array
  block: number
  normals: Float64Array
}

const levelOf = (length: number): Level => ({
  length,
  parent: -1,
  increments: new Float64Array(2),
  areas: new Float64Array(2),
  block: -1,
  normals: new Float64Array(2 * SPLITS_A_BLOCK),
})

export function createWienerPath(seed: number, key: number, step: number, maxDepth: number): WienerPath {
  let [length, stepLevel] = [step, 0]
  for (; length < ROOT_LENGTH; stepLevel++) length *= 2
  const levels = [levelOf(length)]
  while (levels.length <= stepLevel + maxDepth) levels.push(levelOf((length /= 2)))
  const [root, first] = [levels[0], streamFor(seed, 'wiener', key)]
  root.parent = 0
  root.increments[0] = Math.sqrt(root.length) * first.normal()
  root.areas[0] = Math.sqrt(root.length / 12) * first.normal()

  /** The halves' increments and areas, from their joint normal law given those of the whole. */
  function split(at: number, parent: number): void {
    const level = levels[at]
    if (level.parent === parent) return
    const [grandparent, block] = [Math.floor(parent / 2), Math.floor(parent / SPLITS_A_BLOCK)]
    split(at - 1, grandparent)
    if (level.block !== block) {
      const random = streamFor(seed, 'wiener', key, at, block)
      for (let i = 0; i < level.normals.length; i++) level.normals[i] = random.normal()
      level.block = block
    }
    const whole = levels[at - 1]
    const side = parent - 2 * grandparent
    const slot = 2 * (parent - block * SPLITS_A_BLOCK)
    const bend = Math.sqrt(whole.length / 16) * level.normals[slot]
    const tilt = Math.sqrt(whole.length / 12) * level.normals[slot + 1]
    level.increments[0] = whole.increments[side] / 2 + 1.5 * whole.areas[side] + bend
    level.increments[1] = whole.increments[side] - level.increments[0]
    level.areas[0] = whole.areas[side] / 4 - bend / 2 + tilt / 2
    level.areas[1] = level.areas[0] - tilt
    level.parent = parent
  }

  const path: WienerPath = {
    increment: 0,
    area: 0,
    select(depth, index) {
      const parent = Math.floor(index / 2)
      split(stepLevel + depth, parent)
      path.increment = levels[stepLevel + depth].increments[index - 2 * parent]
      path.area = levels[stepLevel + depth].areas[index - 2 * parent]
    },
  }
  return path
}
