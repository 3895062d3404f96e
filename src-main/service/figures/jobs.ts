export const figuresJobs = []
