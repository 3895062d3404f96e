import { z } from 'zod'
import type { PlottedRun } from '../../../src-core/figures/estimate-runs.ts'
import { chartChoiceSchema, estimateChart } from '../../../src-core/figures/estimate.ts'
import { MOST_PINS } from '../../../src-core/observer/saved.ts'
import { problemSchema, runSettingsSchema } from '../../../src-core/runs/settings.ts'
import { defineChart } from '../figures/provider.ts'
import { obtainScoredRun } from './runs.ts'

const overlaidSchema = runSettingsSchema.extend({ label: z.string(), colour: z.int().min(0) })

export const observerCharts = {
  'observer.chart': defineChart({
    parameters: problemSchema.extend({
      runs: z
        .array(overlaidSchema)
        .min(1)
        .max(MOST_PINS + 2),
      chart: chartChoiceSchema,
    }),
    async build({ runs, chart, ...problem }, context) {
      const drawn: PlottedRun[] = []
      for (const { label, colour, ...settings } of runs) {
        const run = await obtainScoredRun({ ...problem, ...settings }, context)
        drawn.push({ ...run, label, colour, level: Number(run.estimate.options.level) })
      }
      const [first, ...others] = drawn
      return estimateChart([first, ...others], chart)
    },
  }),
}
