export const variationJobs = []
