export const examplesEndpoints = {}
