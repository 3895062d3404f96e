export const examplesJobs = []
