export const forecastEndpoints = {}
