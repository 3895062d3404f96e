import type { Method } from '../method.ts'

export const particleMethods: Method[] = []
