export const fitJobs = []
