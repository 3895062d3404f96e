// Where a text's names, units and rows are.
import { distinctNames, splitHeading } from '../../../../src-core/data/names.ts'
import { type ColumnName, ImportError } from '../../../../src-core/data/recording.ts'
import type { Delimiter, ImportSettings } from '../../../../src-core/data/request.ts'
import { isUnit } from '../../../../src-core/data/units.ts'
import { InputError } from '../../../../src-core/errors.ts'
import { type TableColumn, unnamedColumn } from '../table.ts'
import { isTimeName } from '../time-names.ts'
import { type CellKind, isValue, kindOf, type Row, typicalRows } from './sample.ts'

export interface ColumnPlan extends ColumnName {
  kind: TableColumn['kind']
  named: boolean
  /** Its cells among the sampled rows. */
  sample: string[]
}

export interface Layout {
  header?: Row
  /** The rows between the header and the data, such as units. */
  subheaders: Row[]
  dataLine: number
  columns: ColumnPlan[]
  /** The line of each cell of a column's sample. */
  sampleLines: number[]
  warnings: string[]
}

const CLEAN_RUN = 4

/** The kind of most of a column's cells; `missing` if it has none. */
function commonKind(rows: readonly Row[], column: number): CellKind {
  const count = (kind: CellKind): number => rows.filter((row) => row.kinds[column] === kind).length
  const kinds = (['number', 'date', 'clock', 'text'] as const).map((kind) => ({ kind, count: count(kind) }))
  const [best] = kinds.sort((a, b) => b.count - a.count)
  return best.count > 0 ? best.kind : 'missing'
}

const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1]

/** The table as its later rows show it. */
interface Shape {
  width: number
  hasValue(row: Row): boolean
  isClean(row: Row): boolean
}

function shapeOf(typical: readonly Row[]): Shape {
  const width = median(typical.map((row) => row.extent))
  const widest = Math.max(...typical.map((row) => row.extent))
  const columns = Array.from({ length: widest }, (_, i) => i).filter((i) => isValue(commonKind(typical, i)))
  const hasValue = (row: Row): boolean =>
    columns.length > 0 ? columns.some((i) => isValue(row.kinds[i])) : row.kinds.some(isValue)
  const isClean = (row: Row): boolean =>
    hasValue(row) && row.cells.length >= Math.min(2, width) && columns.every((i) => row.kinds[i] !== 'text')
  return { width, hasValue, isClean }
}

/** The index of the first row of the first long run of rows that look like data. */
function bodyStart(rows: readonly Row[], { isClean }: Shape): number {
  let [best, longest, run] = [rows.length, 0, 0]
  for (let i = 0; i < rows.length && longest < CLEAN_RUN; i++) {
    run = isClean(rows[i]) ? run + 1 : 0
    if (run > longest) [best, longest] = [i + 1 - run, run]
  }
  return best
}

/** Takes off a comment mark, and in text split at spaces puts `[rad]` back with the name before it. */
function asHeader(row: Row, delimiter: Delimiter): Row {
  const cells = row.cells.map((cell, i) =>
    (i === 0 ? cell.replace(/^(#+|%+|\/\/)\s*/, '') : cell).replaceAll('""', '"'),
  )
  const joined =
    delimiter === 'space'
      ? cells
          .join('\n')
          .trim()
          .replace(/\n(?=[[(])/g, (gap) => (/^[[(]/.test(cells[0] || cells[1]) ? gap : ' '))
          .split('\n')
      : cells
  return {
    ...row,
    cells: joined,
    kinds: joined.map((cell) => kindOf(cell)),
    extent: joined.findLastIndex((cell) => cell !== '') + 1,
  }
}

function isUnitsRow({ cells }: Row): boolean {
  const filled = cells.filter((cell) => cell !== '')
  return 2 * filled.filter(isUnit).length >= filled.length && !filled.some((cell) => isTimeName(cell) && !isUnit(cell))
}

function guessHeader(above: readonly Row[], { width, hasValue }: Shape): Row | undefined {
  const isStamped = (row: Row): boolean => row.kinds.some((kind) => kind === 'date' || kind === 'clock')
  const wide = above.filter((row) => row.extent >= (row.comment ? width : Math.min(2, width)) && !isStamped(row))
  const timed = wide.filter((row) => row.extent >= width && row.cells.some((cell) => isTimeName(cell) && !isUnit(cell)))
  const withTime = timed.findLast((row) => !row.comment || row.extent === width)
  if (withTime) return withTime
  const plain = wide.filter(
    (row) => !row.comment || (row.extent === width && row === above.at(-1) && !/[:=]/.test(row.cells.join())),
  )
  const worded = plain.findLast((row) => !hasValue(row) && row.kinds.includes('text'))
  if (!worded) return plain.findLast((row) => row.extent >= width && row.kinds[0] === 'text')
  const before = plain[plain.indexOf(worded) - 1]
  return before && before.extent >= width && isUnitsRow(worded) ? before : worded
}

function givenHeader(rows: readonly Row[], line: number): Row | undefined {
  const header = rows.find((row) => row.line === line)
  if (line > 0 && !header) throw new InputError('There are no names on this line.', { line })
  return header
}

/** Names that do not line up with the cells would bind the wrong columns. */
function linedUp(header: Row, body: readonly Row[], delimiter: Delimiter): string[] {
  const width = median(body.map((row) => row.extent))
  if (delimiter === 'space' ? width === header.extent : width <= header.cells.length) return header.cells
  const date = body[0].kinds.findIndex((kind, i) => kind === 'date' && body[0].kinds[i + 1] === 'clock')
  if (delimiter === 'space' && width === header.extent + 1 && date >= 0)
    return header.cells.toSpliced(date + 1, 0, 'time of day')
  const cause = delimiter === 'comma' ? ' Decimal commas need quotes, or another delimiter.' : ''
  throw new ImportError(
    `The header has ${header.extent} names, but the rows have ${width} cells.${cause} Give --delimiter, or --header-line (0 for none).`,
    { line: header.line },
    [{ label: 'Read it without a header', settings: { headerLine: 0 } }],
  )
}

function planColumns(headings: string[], units: string[], body: readonly Row[]): ColumnPlan[] {
  const width = headings.length || Math.max(...body.map((row) => row.extent))
  const names = Array.from({ length: width }, (_, i): ColumnName => {
    const about = splitHeading(headings[i]?.replace(/\s+/g, ' ').normalize() || unnamedColumn(i))
    const unit = units[i]?.replace(/^[[(](.*)[\])]$/, '$1').replace(/^-+$/, '')
    return unit && !about.unit ? { ...about, unit } : about
  })
  const typical = body.filter((row) => row.kinds.some(isValue))
  return distinctNames(names).map((about, i) => {
    const kind = commonKind(typical, i)
    return {
      ...about,
      kind: kind === 'missing' ? 'number' : kind,
      named: Boolean(headings[i]),
      sample: body.map((row) => row.cells[i] ?? ''),
    }
  })
}

export function findLayout(
  rows: readonly Row[],
  delimiter: Delimiter,
  { headerLine, dataLine }: ImportSettings,
): Layout {
  const lastOfHead = Math.max(headerLine ?? 0, (dataLine ?? 1) - 1)
  const typical = typicalRows(rows.filter((row) => row.line > lastOfHead))
  if (typical.length === 0) throw new InputError(rows.length === 0 ? 'It is empty.' : 'It has no rows of numbers.')
  const shape = shapeOf(typical)
  const startLine = dataLine ?? rows[bodyStart(rows, shape)]?.line ?? typical[0].line
  const headers = rows
    .filter((row) => row.line < startLine || row.line === headerLine)
    .map((row) => asHeader(row, delimiter))
  const header = headerLine === undefined ? guessHeader(headers, shape) : givenHeader(headers, headerLine)

  // Below a header, a row with any value is data, however odd: its cells are then refused by name, and not skipped.
  const isData = (row: Row): boolean =>
    (shape.hasValue(row) && (!row.comment || shape.isClean(row))) ||
    (row.kinds.every((kind) => kind === 'missing') && !isUnitsRow(row))
  const isFull = (row: Row): boolean =>
    isData(row) && (header !== undefined || row.extent >= shape.width || row.line >= startLine)
  const below = rows.filter((row) => row.line > (header?.line ?? 0))
  const first =
    dataLine ??
    below.find((row) => (header ? isData(row) : isFull(row) && row.kinds[0] !== 'text') || row.line >= startLine)
      ?.line ??
    startLine
  const subheaders = header ? below.filter((row) => row.line < first).map((row) => asHeader(row, delimiter)) : []
  const body = below.filter((row) => row.line >= first && (!row.comment || shape.isClean(row)))
  if (body.length === 0) throw new InputError('It has no rows of numbers.')

  const units = subheaders.find(isUnitsRow) ?? subheaders.find((row) => !row.comment)
  const headings = header ? linedUp(header, body, delimiter) : []
  const doubtful = subheaders.filter((row) => !row.comment && !isUnitsRow(row) && dataLine === undefined)
  return {
    header,
    subheaders,
    dataLine: first,
    columns: planColumns(headings, units?.cells ?? [], body),
    sampleLines: body.map((row) => row.line),
    warnings: doubtful
      .slice(0, 3)
      .map((row) => `Line ${row.line} (${row.cells.join(', ').slice(0, 60)}) is read as part of the header.`),
  }
}
