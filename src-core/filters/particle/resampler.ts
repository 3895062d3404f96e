import { BLOCK_SIZE } from '../../kernel/block.ts'
import { allocateDoubles, allocateIntegers, allocateShared } from '../../kernel/workspace.ts'
import { log } from '../../numerics/portable.ts'
import type { Random } from '../../numerics/random.ts'
import { type Cloud, WEIGHT } from './cloud.ts'
import { type Scheme, SCHEMES } from './offspring.ts'
import type { Summary } from './summary.ts'

export interface Resampler {
  /** Of each particle, in the generation before the last resampling. */
  ancestors: Int32Array
  /** Replaces the cloud by its offspring, whose weights then add up to `cloud.target` on average. */
  resample(): void
}

/** The normalised weights as of the last summary, of every thread's particles. */
export function normalisedWeights(cloud: Cloud, summary: Summary): Float64Array {
  const weights = new Float64Array(cloud.count)
  const offset = cloud.machine.offsetOf(WEIGHT)
  for (const { values, count, index } of cloud.blocks) {
    for (let i = 0; i < count; i++) weights[index * BLOCK_SIZE + i] = values[offset + i] * summary.scales[index]
  }
  return weights
}

/** Systematic resampling, in which each new block finds its own ancestors, so that threads share the work. */
function systematicByBlocks(cloud: Cloud, summary: Summary, random: Random, ancestors: Int32Array): () => void {
  const { blocks, target } = cloud
  const offset = cloud.machine.offsetOf(WEIGHT)
  /** How many new particles descend from the blocks before each. */
  const before = new Int32Array(blocks.length + 1)
  const reached = new Float64Array(blocks.length)
  const marks = new Int32Array(BLOCK_SIZE + 1)

  /** Writes each parent at the place of its first child; a childless one is overwritten by the next. No branches. */
  function markParents(source: number, first: number, size: number): void {
    const { values, count } = blocks[source]
    const scale = summary.scales[source] * target
    const [lowest, highest] = [Math.max(0, before[source] - first), Math.min(size, before[source + 1] - first)]
    let last = count - 1
    while (values[offset + last] === 0) last--
    let reach = reached[source] - first
    for (let i = 0, place = lowest; i <= last && place < highest; i++) {
      marks[place] = source * BLOCK_SIZE + i
      reach += values[offset + i] * scale
      place = Math.max(lowest, reach | 0)
    }
  }

  function choose(first: number, size: number): Int32Array {
    marks.fill(0)
    let source = 0
    for (let step = 1 << 15; step > 0; step >>= 1) if (before[source + step] <= first) source += step
    for (; before[source] < first + size; source++)
      if (before[source + 1] > before[source]) markParents(source, first, size)
    for (let i = 0, parent = 0; i < size; i++) marks[i] = ancestors[first + i] = parent = Math.max(parent, marks[i])
    return marks
  }

  return () => {
    const last = summary.masses.findLastIndex((mass) => mass > 0)
    for (let b = 0, reach = random.uniform(); b < blocks.length; b++) {
      reached[b] = reach
      reach += summary.masses[b] * target
      before[b + 1] = b >= last ? target : Math.min(target, Math.floor(reach))
    }
    cloud.replace(target, choose)
  }
}

/** Any scheme: the leader draws the offspring, and all copy them. */
function byLeader(cloud: Cloud, summary: Summary, scheme: Scheme, random: Random, ancestors: Int32Array): () => void {
  const logWeights = allocateDoubles(cloud.capacity, allocateShared)
  const population = allocateIntegers(1, allocateShared)
  return () => {
    if (cloud.team.rank === 0) {
      const { counts, shares } = scheme(normalisedWeights(cloud, summary), cloud.target, random)
      let next = 0
      counts.forEach((count, parent) => {
        const logWeight = shares && count > 0 ? log(shares[parent] * cloud.target) : 0
        for (const end = next + count; next < end; next++) {
          ancestors[next] = parent
          logWeights[next] = logWeight
        }
      })
      population[0] = next
    }
    cloud.team.barrier()
    cloud.replace(population[0], (first) => ancestors.subarray(first))
    cloud.each(({ values, index, count }) =>
      values.set(logWeights.subarray(index * BLOCK_SIZE, index * BLOCK_SIZE + count)),
    )
  }
}

export function createResampler(cloud: Cloud, summary: Summary, scheme: Scheme, random: Random): Resampler {
  const ancestors = allocateIntegers(cloud.capacity, allocateShared)
  const resample =
    scheme === SCHEMES.systematic
      ? systematicByBlocks(cloud, summary, random, ancestors)
      : byLeader(cloud, summary, scheme, random, ancestors)
  return { ancestors, resample }
}
