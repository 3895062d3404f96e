export const forecastJobs = []
