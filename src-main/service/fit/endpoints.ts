export const fitEndpoints = {}
