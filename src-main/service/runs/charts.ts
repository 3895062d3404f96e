export const runsCharts = {}
