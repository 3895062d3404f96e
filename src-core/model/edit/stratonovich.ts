import { isZero, mul, sym } from '../../expression/expr.ts'
import { printExpression } from '../../expression/print.ts'
import { nodeAt, parseTree, type Path } from '../file/tree.ts'
import { stratonovichCorrection } from '../ito.ts'
import type { Model } from '../model.ts'
import { processesOf } from '../structure.ts'
import { exactExpansion } from '../system.ts'
import { setValue } from './edit.ts'

export interface Conversion {
  name: string
  path: Path
  /** What is added to the equation, with its sign and its dt. */
  term: string
  /** The whole equation, converted. */
  formula: string
}

/** For each equation that reads differently in Stratonovich's sense, and has not been converted yet, how to make it Itô's. */
export function stratonovichConversions(text: string, model: Model): Conversion[] {
  if (model.time === 'discrete') return []
  const root = parseTree(text)
  const processes = processesOf(model)
  const expand = exactExpansion(model)
  return processes.flatMap(({ name, differential }, i) => {
    const correction = stratonovichCorrection(
      differential.diffusion.map((sigma) => expand(sigma)),
      processes,
    )
    const path = [i < model.states.length ? 'states' : 'observations', name, 'd']
    const node = nodeAt(root, path)
    if (isZero(correction) || node?.kind !== 'text') return []
    const product = printExpression(mul(correction, sym('dt')), 15)
    const term = product.startsWith('-') ? `- ${product.slice(1)}` : `+ ${product}`
    const written = node.text.trim().replace(/\s+/g, ' ')
    return written.endsWith(term) ? [] : [{ name, path, term, formula: `${written} ${term}` }]
  })
}

export const convertToIto = (text: string, { path, formula }: Conversion): string => setValue(text, path, formula)
