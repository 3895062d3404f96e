export const observerCharts = {}
