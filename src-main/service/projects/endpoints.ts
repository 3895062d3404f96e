export const projectsEndpoints = {}
