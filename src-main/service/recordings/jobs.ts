export const recordingsJobs = []
