import type { Method } from '../method.ts'

export const gaussianMethods: Method[] = []
