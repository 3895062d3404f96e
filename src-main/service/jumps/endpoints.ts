export const jumpsEndpoints = {}
