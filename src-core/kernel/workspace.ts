// All compiled code of a thread works in one WebAssembly memory, handed out like a stack: engines allow only about a
// hundred live memories. It is a shared memory, so that views on it survive growth and a team can work in it.
import { InputError } from '../errors.ts'

const PAGE = 65_536
export const MAX_PAGES = 32_000
/** The start of the memory belongs to the elementary functions' tables and constants. */
export const LIBRARY_BYTES = PAGE

let memory: WebAssembly.Memory | undefined
let top = LIBRARY_BYTES
let depth = 0

export function workspaceMemory(): WebAssembly.Memory {
  return (memory ??= new WebAssembly.Memory({ initial: 16, maximum: MAX_PAGES, shared: true }))
}

/** Makes a team's further thread work in its leader's memory. Call it before anything else in that thread. */
export function adoptWorkspace(leaders: WebAssembly.Memory): void {
  memory = leaders
}

/** Runs `work`, then frees all that it allocated or compiled. Calls may nest. */
export function withWorkspace<T>(work: () => T): T {
  const mark = top
  depth++
  try {
    return work()
  } finally {
    depth--
    top = mark
  }
}

/** The address of this many bytes, aligned to a cache line. They hold whatever was last left there. */
export function allocate(bytes: number): number {
  if (depth === 0) throw new Error('Compiled code needs a workspace: call it inside withWorkspace.')
  const address = top
  const end = address + Math.ceil(bytes / 64) * 64
  if (end > MAX_PAGES * PAGE) {
    throw new InputError('This run needs more than the 2 GB of working memory that a run may use. Use fewer particles.')
  }
  const space = workspaceMemory()
  // Growing by nothing brings this thread's view up to date, when another member of a team grew the memory.
  const pages = end > space.buffer.byteLength ? space.grow(0) : Infinity
  if (end > pages * PAGE) space.grow(Math.ceil(end / PAGE) - pages)
  top = end
  return address
}

/** Doubles in the workspace; `byteOffset` is their address. They hold whatever was last left there. */
export function allocateDoubles(count: number): Float64Array {
  const address = allocate(8 * count)
  return new Float64Array(workspaceMemory().buffer, address, count)
}

export function allocateIntegers(count: number): Int32Array {
  const address = allocate(4 * count)
  return new Int32Array(workspaceMemory().buffer, address, count)
}
