export const projectsJobs = []
