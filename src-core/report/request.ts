import { z } from 'zod'
import type { Project } from '../project/project.ts'
import { MOST_RUNS, problemSchema, savedRunSchema } from '../runs/settings.ts'
import { savedReportSchema } from './saved.ts'

export const reportRequestSchema = problemSchema.extend({
  runs: z.array(savedRunSchema).max(MOST_RUNS),
  report: savedReportSchema,
})

export type ReportRequest = z.infer<typeof reportRequestSchema>

/** The app and the command line both go through this, so they make the same report. */
export function reportRequestOf({
  model,
  data,
  runs,
  report,
}: Pick<Project, 'model' | 'data' | 'runs' | 'report'>): ReportRequest {
  return { model: { text: model.text }, data, runs: runs.runs, report }
}
