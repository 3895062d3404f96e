export const runsEndpoints = {}
