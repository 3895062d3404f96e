export const jumpsJobs = []
