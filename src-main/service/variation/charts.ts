export const variationCharts = {}
