import { type Expr, sym } from '../../expression/expr.ts'
import { type Block, BLOCK_BITS, BLOCK_SIZE, COLUMN_STRIDE, createBlock } from '../../kernel/block.ts'
import type { Kernel, Machine } from '../../kernel/machine.ts'
import type { Team } from '../../kernel/team.ts'
import { allocateDoubles, allocateShared } from '../../kernel/workspace.ts'

/** Not normalised: they grow or shrink together until the next resampling. */
export const LOG_WEIGHT: Expr = sym('#logWeight')
/** The weights themselves, relative to the largest in their block, as of the last summary. */
export const WEIGHT: Expr = sym('#weight')
/** Those two columns come first; the rest are what a particle hands to its offspring. */
const WEIGHT_COLUMNS = 2

export function declareWeights(machine: Machine): void {
  machine.column('#logWeight')
  machine.column('#weight')
}

/** Numbers that the members of a team have written, `width` for each block or member, in order. */
export type Table = Float64Array

/**
 * The particles, in blocks. A block belongs to one thread for the whole run, and results are combined in block order,
 * so the number of threads changes nothing. Every member of the team makes every call.
 */
export interface Cloud {
  machine: Machine
  team: Team
  /** The population aimed at; `count` differs from it after Poisson resampling. */
  target: number
  capacity: number
  count: number
  /** Blocks are full up to `count`; those beyond it are empty. */
  blocks: Block[]
  /** All blocks' values, end to end. */
  values: Float64Array
  /** Where particle `index` is in `values`, before adding a column's offset. */
  locate(index: number): number
  /** Works on this thread's blocks. */
  each(work: (block: Block) => void): void
  /** Makes a function that has each block write a row of a table, and returns the whole table to every member. */
  collector(width: number): (work: (block: Block, table: Table, at: number) => void) => Table
  /** Makes a function that runs a kernel on every block and adds up its first `width` results. */
  totaller(width: number): (kernel: Kernel) => Float64Array
  /** A new generation: `choose` gives each new block its ancestors' indices, and its particles get log weight 0. */
  replace(count: number, choose: (first: number, count: number) => Int32Array): void
}

/** Makes a function that gives a shared table to fill, in turn one of two: a slower member may still read the other. */
export function sharedTables(length: number): () => Table {
  const tables = [allocateDoubles(length, allocateShared), allocateDoubles(length, allocateShared)]
  return () => tables.reverse()[0]
}

export function createCloud(machine: Machine, team: Team, target: number, seed: number, capacity = target): Cloud {
  const columns = machine.columnCount()
  const stride = columns * COLUMN_STRIDE
  const blockCount = Math.ceil(capacity / BLOCK_SIZE)
  const generations = [0, 1].map(() => {
    const values = allocateDoubles(blockCount * stride, allocateShared)
    return {
      values,
      parts: Array.from({ length: blockCount }, (_, b) => values.subarray(b * stride, (b + 1) * stride)),
    }
  })
  const blocks = generations[0].parts.map((values, b) => createBlock(values, b, seed, b))
  const boundary = (rank: number): number => Math.round((blockCount * rank) / team.size)
  const mine = blocks.slice(boundary(team.rank), boundary(team.rank + 1))
  const sources = new Int32Array(BLOCK_SIZE)
  const locate = (index: number): number => Math.imul(index >> BLOCK_BITS, stride) + (index & (BLOCK_SIZE - 1))

  function resize(count: number): void {
    cloud.count = count
    for (const block of blocks) block.count = Math.max(0, Math.min(BLOCK_SIZE, count - block.index * BLOCK_SIZE))
  }

  function each(work: (block: Block) => void): void {
    for (const block of mine) if (block.count > 0) work(block)
  }

  function collector(width: number): ReturnType<Cloud['collector']> {
    const nextTable = sharedTables(blockCount * width)
    return (work) => {
      const table = nextTable()
      for (const block of mine) {
        if (block.count > 0) work(block, table, block.index * width)
        else table.fill(0, block.index * width, (block.index + 1) * width)
      }
      team.barrier()
      return table
    }
  }

  function totaller(width: number): ReturnType<Cloud['totaller']> {
    const collect = collector(width)
    const totals = new Float64Array(width)
    return (kernel) => {
      const table = collect((block, rows, at) => rows.set(kernel(block), at))
      totals.fill(0)
      for (let k = 0; k < table.length; k++) totals[k % width] += table[k]
      return totals
    }
  }

  function inherit(from: Float64Array, to: Float64Array, ancestors: Int32Array, count: number): void {
    for (let i = 0; i < count; i++) sources[i] = locate(ancestors[i])
    for (let column = WEIGHT_COLUMNS * COLUMN_STRIDE; column < stride; column += COLUMN_STRIDE) {
      for (let i = 0; i < count; i++) to[column + i] = from[column + sources[i]]
    }
    // `fill` is slow on shared memory.
    for (let i = 0; i < count; i++) to[i] = 0
  }

  function replace(count: number, choose: (first: number, count: number) => Int32Array): void {
    const [old, next] = generations
    for (const { index } of mine) {
      const size = Math.min(BLOCK_SIZE, count - index * BLOCK_SIZE)
      if (size > 0) inherit(old.values, next.parts[index], choose(index * BLOCK_SIZE, size), size)
    }
    generations.reverse()
    cloud.values = next.values
    for (const block of blocks) {
      block.values = next.parts[block.index]
      block.address = block.values.byteOffset
    }
    resize(count)
  }

  const { values } = generations[0]
  const cloud: Cloud = {
    machine,
    team,
    target,
    capacity,
    count: 0,
    blocks,
    values,
    locate,
    each,
    collector,
    totaller,
    replace,
  }
  for (const block of mine) block.values.fill(0)
  resize(target)
  return cloud
}
