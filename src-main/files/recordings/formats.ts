import type { Reading, Table } from './table.ts'
import { openText, readDelimited } from './text/read.ts'

export async function readTable(reading: Reading): Promise<Table> {
  reading.outline.format = 'text'
  return readDelimited(openText(reading), reading)
}
