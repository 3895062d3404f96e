export const modelJobs = []
