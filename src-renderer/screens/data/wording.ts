import type { RecordingSummary } from '../../../src-core/data/summary.ts'
import { formatValue } from '../../../src-core/figures/chart/scale.ts'

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`

export const withUnit = (value: number, unit?: string, digits = 6): string =>
  formatValue(value, digits) + (unit ? `\u00a0${unit}` : '')

export function summaryLine({ rows, start, end, interval, timeUnit, gapCount, repeated }: RecordingSummary): string {
  return [
    `${counted(rows, 'row')} over ${withUnit(end - start, timeUnit)}`,
    interval > 0 && `every ${withUnit(interval, timeUnit, 4)}`,
    gapCount > 0 && counted(gapCount, 'gap'),
    repeated > 0 && counted(repeated, 'repeated time'),
  ]
    .filter(Boolean)
    .join(' · ')
}

const CONTROLS = new Map(
  Object.entries({
    time: 'Time column',
    'time-unit': 'Time unit',
    'sample-time': 'Sample interval',
    'date-order': 'Date order',
    sort: 'Sort by time',
    table: 'Table',
    delimiter: 'Delimiter',
    decimal: 'Decimal mark',
    encoding: 'Encoding',
    'header-line': 'Names in line',
    'data-line': 'Rows from line',
    missing: 'Also missing',
  }),
)

/** Messages name the command line's options; here they name this screen's controls. */
export function inScreenTerms(message: string): string {
  return message
    .replace(
      /(?<=finds no column(?: "[^"]*")?\.) .* has .* Bind it with --.*$| (Bind it with|Choose one, as in) --.*$/,
      ' Choose one below.',
    )
    .replace(/(?<=[Gg]ive --[a-z-]+) (?!or\b)(?=[a-z])/g, ' to ')
    .replace(/\b([Gg])ive (?=--)/g, (_, initial) => (initial === 'G' ? 'Set ' : 'set '))
    .replace(/(?<=\s)--([a-z][a-z-]+)/g, (flag, name) => (CONTROLS.has(name) ? `“${CONTROLS.get(name)}”` : flag))
}
