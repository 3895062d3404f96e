import { readFileSync } from 'node:fs'

export const fixture = (name: string) =>
  readFileSync(new URL(`../../fixtures/model-format-1/${name}.yaml`, import.meta.url), 'utf8')

/** One state x, whose equation starts at line 4, column 8. `more` starts at line 6. */
export const withEquation = (equation: string, more = '', key = 'd') =>
  `format: 1\nstates:\n  x:\n    ${key}: ${equation}\n    initial: 0\n${more}`
