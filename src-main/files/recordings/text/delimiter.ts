import { type Delimiter, DELIMITERS, type ImportSettings } from '../../../../src-core/data/request.ts'
import { markOf } from './numbers.ts'
import { DELIMITER_CHARACTERS } from './records.ts'
import { isComment, isValue, kindOf, sampleRows } from './sample.ts'

const TRIAL_LINES = 60

/** How a delimiter splits the lines: the share that become several cells with a value, and the text left over. */
function trial(lines: string[], delimiter: Delimiter): { delimiter: Delimiter; share: number; junk: number } {
  const rows = sampleRows(lines.join('\n'), delimiter)
  const split = rows.filter((row) => row.cells.length > 1 && row.kinds.some(isValue))
  const junk = rows.flatMap((row) => row.cells.filter((_, i) => row.kinds[i] === 'text')).join('').length
  return { delimiter, share: split.length / Math.max(1, rows.length), junk }
}

/** Splits no ordinary line, so each line is one cell. */
const NO_DELIMITER = 'semicolon'

/** Lines such as `1,5` are one number each, if the name above them has no comma. */
function isOneColumn(lines: readonly string[]): boolean {
  const filled = lines.map((line) => line.trim()).filter((line) => line !== '' && !isComment(line))
  const start = filled.findIndex((line) => markOf(line))
  return (
    start > 0 &&
    !/[,;\t]/.test(filled[start - 1]) &&
    filled.slice(start).every((line) => !/\s/.test(line) && kindOf(line) !== 'text')
  )
}

export function guessDelimiter(lines: readonly string[], { decimal }: ImportSettings): Delimiter {
  const declared = /^"?sep=([,;\t|])"?\s*$/i.exec(lines[0] ?? '')?.[1]
  const named = DELIMITERS.find((delimiter) => DELIMITER_CHARACTERS[delimiter] === declared)
  if (named) return named
  if (lines.some((line) => line.includes(',')) && isOneColumn(lines)) return NO_DELIMITER
  const numeric = lines.filter((line) => /\d/.test(line) && !/^\s*(# |%|\/\/)/.test(line))
  const late = numeric.slice(Math.floor(numeric.length / 3)).slice(-TRIAL_LINES)
  const commaIsDecimal = decimal === 'comma' && !late.some((line) => line.includes('"'))
  const candidates: Delimiter[] = ['tab', 'semicolon', 'bar', ...(commaIsDecimal ? [] : (['comma'] as const))]
  const trials = candidates.map((delimiter) => trial(late, delimiter))
  const [best] = trials.filter(({ share }) => share >= 0.3).sort((a, b) => a.junk - b.junk)
  // Spaces also occur inside dates and remarks, so they win only by leaving nothing over where the other leaves much.
  const spaces = trial(late, 'space')
  if (best) return spaces.share > 0.5 && spaces.junk === 0 && best.junk > late.length ? 'space' : best.delimiter
  return spaces.share >= 0.3 ? 'space' : commaIsDecimal ? NO_DELIMITER : 'comma'
}
