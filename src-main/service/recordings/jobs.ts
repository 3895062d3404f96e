import { type Assembly, assembleTimeline } from '../../../src-core/data/assemble.ts'
import { baseName, type Recording } from '../../../src-core/data/recording.ts'
import type { FileNeeds } from '../../files/recordings/load.ts'
import { defineJob } from '../frame/job.ts'

export const readJob = defineJob('recordings.read', async ({ source, needs }: FileNeeds, context) => {
  const { readRecording } = await import('../../files/recordings/read.ts')
  const label = `Reading ${baseName(source.path)}`
  return readRecording(source, { needs, progress: (fraction) => context.progress(fraction, label) })
})

export const assembleJob = defineJob('recordings.assemble', (input: { recordings: Recording[]; assembly: Assembly }) =>
  assembleTimeline(input.recordings, input.assembly),
)

export const recordingsJobs = [readJob, assembleJob]
