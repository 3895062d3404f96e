// The first rows of a text, with each cell classified: what every guess about its layout is made from.
import type { Delimiter, ImportSettings } from '../../../../src-core/data/request.ts'
import { parseClock, parseDate } from './dates.ts'
import { isMissing, markOf } from './numbers.ts'
import { cellTexts, forEachRecord } from './records.ts'

export type CellKind = 'missing' | 'number' | 'date' | 'clock' | 'text'

export interface Row {
  line: number
  cells: string[]
  kinds: CellKind[]
  /** The number of cells up to the last that is not empty. */
  extent: number
  comment: boolean
}

const MOST_CELLS = 30_000
const FEWEST_ROWS = 20
const MOST_ROWS = 2000

export function kindOf(text: string, missing: readonly string[] = []): CellKind {
  if (isMissing(text) || missing.includes(text)) return 'missing'
  // An infinity is refused later, by name; it does not make its row a heading.
  if (markOf(text) || /^[+-]?inf(inity)?$/i.test(text)) return 'number'
  return parseDate(text) ? 'date' : parseClock(text) ? 'clock' : 'text'
}

export const isValue = (kind?: CellKind): boolean => kind === 'number' || kind === 'date' || kind === 'clock'

/** A spreadsheet's errors start with # too. */
export const isComment = (firstCell: string): boolean =>
  /^(#(?!N\/A|NV$|[A-Z/0]+[!?]$|#{3,}$)|%|\/\/|```)/.test(firstCell)

/** The rows that are not empty. */
export function sampleRows(head: string, delimiter: Delimiter, missing?: string[], mostRows = MOST_ROWS): Row[] {
  const rows: Row[] = []
  let total = 0
  forEachRecord([head], delimiter, (record) => {
    const cells = cellTexts(record)
    const extent = cells.findLastIndex((cell) => cell !== '') + 1
    if (extent > 0) {
      const kinds = cells.map((cell) => kindOf(cell, missing))
      rows.push({ line: record.line, cells, kinds, extent, comment: isComment(cells[0]) })
      total += cells.length
    }
    return rows.length < FEWEST_ROWS || (rows.length < mostRows && total < MOST_CELLS)
  })
  return rows
}

/** The later rows that hold values: past any preamble, these show what the table is like. */
export function typicalRows(rows: readonly Row[]): Row[] {
  const valued = rows.filter((row) => row.kinds.some(isValue))
  const uncommented = valued.filter((row) => !row.comment)
  const candidates = uncommented.length > 0 ? uncommented : valued.filter((row) => /^#\w/.test(row.cells[0]))
  return candidates.slice(Math.floor(candidates.length / 3))
}

/** How a delimiter splits the lines: the share that become several cells with a value, and the text left over. */
function trial(lines: string[], delimiter: Delimiter): { delimiter: Delimiter; share: number; junk: number } {
  const rows = sampleRows(lines.join('\n'), delimiter)
  const split = rows.filter((row) => row.cells.length > 1 && row.kinds.some(isValue))
  const junk = rows.flatMap((row) => row.cells.filter((_, i) => row.kinds[i] === 'text')).join('').length
  return { delimiter, share: split.length / Math.max(1, rows.length), junk }
}

export function guessDelimiter(lines: readonly string[], { decimal }: ImportSettings): Delimiter {
  const declared = /^"?sep=([,;\t|])"?\s*$/i.exec(lines[0] ?? '')?.[1]
  if (declared) return declared === ',' ? 'comma' : declared === ';' ? 'semicolon' : declared === '|' ? 'bar' : 'tab'
  const numeric = lines.filter((line) => /\d/.test(line) && !/^\s*(# |%|\/\/)/.test(line))
  const late = numeric.slice(Math.floor(numeric.length / 3)).slice(0, 60)
  const commaIsDecimal = decimal === 'comma' && !late.some((line) => line.includes('"'))
  const candidates: Delimiter[] = ['tab', 'semicolon', 'bar', ...(commaIsDecimal ? [] : (['comma'] as const))]
  const trials = candidates.map((delimiter) => trial(late, delimiter))
  const [best] = trials.filter(({ share }) => share >= 0.3).sort((a, b) => a.junk - b.junk)
  // Spaces also occur inside dates and remarks, so they win only by leaving nothing over.
  const spaces = trial(late, 'space')
  if (best) return spaces.share > 0.5 && spaces.junk === 0 && best.junk > 0 ? 'space' : best.delimiter
  return spaces.share >= 0.3 || commaIsDecimal ? 'space' : 'comma'
}
