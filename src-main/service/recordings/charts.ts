import { z } from 'zod'
import { dataRequestSchema } from '../../../src-core/data/request.ts'
import { columnChart } from '../../../src-core/figures/recording.ts'
import { defineChart } from '../figures/provider.ts'
import { spacingJob } from './jobs.ts'
import { columnFor } from './timeline.ts'

export const recordingsCharts = {
  'recordings.column': defineChart({
    parameters: z.object({ data: dataRequestSchema, column: z.string() }),
    async build({ data, column }, context) {
      const whole = await columnFor(context, { ...data, crop: {} }, column)
      return columnChart(whole, (await context.run(spacingJob, whole.time)).gaps, data.crop)
    },
  }),
}
