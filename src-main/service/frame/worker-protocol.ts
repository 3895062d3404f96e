import type { Progress, Result } from '../../../src-core/wire/protocol.ts'

/** Words that the pool and one worker share, so that neither needs an event loop to be heard by the other. */
export interface Control {
  cancelled: Int32Array
  fraction: Float64Array
}

export const createControl = (): Control => ({
  cancelled: new Int32Array(new SharedArrayBuffer(4)),
  fraction: new Float64Array(new SharedArrayBuffer(8)),
})

export interface JobRequest {
  name: string
  input: unknown
}

export type WorkerMessage =
  { type: 'progress'; progress: Progress } | { type: 'result'; result: Result<unknown>; bytesHeld: number }
