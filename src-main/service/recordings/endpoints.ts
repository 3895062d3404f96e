export const recordingsEndpoints = {}
