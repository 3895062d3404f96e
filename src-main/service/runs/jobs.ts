export const runsJobs = []
