import type { Method } from '../method.ts'

export const randomWeightMethods: Method[] = []
