export const variationEndpoints = {}
