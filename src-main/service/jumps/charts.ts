export const jumpsCharts = {}
