import type { Method } from '../filters/method.ts'

export const observerMethods: Method[] = []
