export const modelEndpoints = {}
