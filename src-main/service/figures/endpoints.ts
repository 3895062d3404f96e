export const figuresEndpoints = {}
