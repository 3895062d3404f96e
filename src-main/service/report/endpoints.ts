export const reportEndpoints = {}
