// The entry of every worker thread.
import { examplesJobs } from './examples/jobs.ts'
import { figuresJobs } from './figures/jobs.ts'
import { fitJobs } from './fit/jobs.ts'
import { filteringTimesJobs } from './filtering-times/jobs.ts'
import { forecastJobs } from './forecast/jobs.ts'
import { serveJobs } from './frame/serve-jobs.ts'
import { filterMemberJob } from './frame/threaded-filter.ts'
import { jumpsJobs } from './jumps/jobs.ts'
import { modelJobs } from './model/jobs.ts'
import { observerJobs } from './observer/jobs.ts'
import { recordingsJobs } from './recordings/jobs.ts'
import { reportJobs } from './report/jobs.ts'
import { runsJobs } from './runs/jobs.ts'
import { variationJobs } from './variation/jobs.ts'

serveJobs([
  filterMemberJob,
  ...examplesJobs,
  ...figuresJobs,
  ...fitJobs,
  ...filteringTimesJobs,
  ...forecastJobs,
  ...jumpsJobs,
  ...modelJobs,
  ...observerJobs,
  ...recordingsJobs,
  ...reportJobs,
  ...runsJobs,
  ...variationJobs,
])
