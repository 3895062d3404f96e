export const forecastCharts = {}
