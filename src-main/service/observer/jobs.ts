export const observerJobs = []
