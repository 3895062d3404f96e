import type { Method } from '../method.ts'

export const gridMethods: Method[] = []
