import type { Table } from '../../../src-core/report/document.ts'
import type { Pdf } from '../figures/pdf.ts'
import { COLUMN, heightOf, makeRoom, rule, type TextStyle, widthOf, write } from './page.ts'

const SIZE = 8
const PADDING = { across: 6, down: 2.5 }

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0)

/** Each column is as wide as its widest cell. Where that is too much, the widest columns wrap first. */
function columnWidths(pdf: Pdf, { head, rows }: Table): number[] {
  const widest = (pieces: (cell: string) => string[]): number[] =>
    head.map((title, column) => {
      const widths = [title, ...rows.map((row) => row[column])].flatMap((cell, row) =>
        pieces(cell).map((piece) => widthOf(pdf, piece, { size: SIZE, weight: row === 0 ? 'bold' : 'normal' })),
      )
      return Math.max(...widths) + 2 * PADDING.across + 1
    })
  const [most, least] = [widest((cell) => [cell]), widest((cell) => cell.split(/(?<= )/))]
  for (let cap = COLUMN; cap > 0; cap--) {
    const widths = most.map((width, column) => Math.max(least[column], Math.min(width, cap)))
    if (sum(widths) <= COLUMN) return widths
  }
  return least.map((width) => (width * COLUMN) / sum(least))
}

/** Ruled above and below, its head repeated on every page. `begin` is told the height that must stay together. */
export function drawTable(pdf: Pdf, table: Table, begin: (height: number) => void): void {
  const widths = columnWidths(pdf, table)
  const styleOf = (cells: string[], column: number): TextStyle => ({
    size: SIZE,
    weight: cells === table.head ? 'bold' : 'normal',
    indent: sum(widths.slice(0, column)) + PADDING.across,
    width: widths[column] - 2 * PADDING.across,
    align: table.numeric.includes(column) ? 'right' : 'left',
  })
  const rowHeight = (cells: string[]): number =>
    Math.max(...cells.map((cell, column) => heightOf(pdf, cell, styleOf(cells, column)))) + 1.5 * PADDING.down

  function drawRow(cells: string[]): void {
    const [top, height] = [pdf.y, rowHeight(cells)]
    cells.forEach((cell, column) => {
      pdf.y = top + PADDING.down
      write(pdf, cell, styleOf(cells, column))
    })
    pdf.y = top + height
  }

  function drawHead(): void {
    rule(pdf, sum(widths), 0.7)
    drawRow(table.head)
    rule(pdf, sum(widths), 0.35)
  }

  begin(sum([table.head, ...table.rows.slice(0, 3)].map(rowHeight)))
  drawHead()
  for (const cells of table.rows) {
    if (makeRoom(pdf, rowHeight(cells))) drawHead()
    drawRow(cells)
  }
  rule(pdf, sum(widths), 0.7)
}
