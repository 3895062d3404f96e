import { serveJobs } from '../../../src-main/service/frame/serve-jobs.ts'
import { jobs } from './jobs.ts'

serveJobs(Object.values(jobs))
