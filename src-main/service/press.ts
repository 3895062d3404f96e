// The entry of the threads that draw and typeset.
import { serveJobs } from './frame/serve-jobs.ts'
import { pressJobs } from './press-jobs.ts'

serveJobs(pressJobs)
