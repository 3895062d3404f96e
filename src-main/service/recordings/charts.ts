export const recordingsCharts = {}
