export const modelCharts = {}
