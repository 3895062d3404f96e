export const observerEndpoints = {}
