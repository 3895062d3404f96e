// The entry of every worker thread.
import { parentPort, workerData } from 'node:worker_threads'
import { serveJobs } from './frame/serve-jobs.ts'
import { examplesJobs } from './examples/jobs.ts'
import { figuresJobs } from './figures/jobs.ts'
import { fitJobs } from './fit/jobs.ts'
import { forecastJobs } from './forecast/jobs.ts'
import { jumpsJobs } from './jumps/jobs.ts'
import { modelJobs } from './model/jobs.ts'
import { observerJobs } from './observer/jobs.ts'
import { projectsJobs } from './projects/jobs.ts'
import { recordingsJobs } from './recordings/jobs.ts'
import { reportJobs } from './report/jobs.ts'
import { runsJobs } from './runs/jobs.ts'
import { variationJobs } from './variation/jobs.ts'

const JOBS = [
  ...examplesJobs,
  ...figuresJobs,
  ...fitJobs,
  ...forecastJobs,
  ...jumpsJobs,
  ...modelJobs,
  ...observerJobs,
  ...projectsJobs,
  ...recordingsJobs,
  ...reportJobs,
  ...runsJobs,
  ...variationJobs,
]

serveJobs(JOBS, parentPort!, workerData.control)
