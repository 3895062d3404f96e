import {
  type AsyncBuffer,
  type ColumnMetaData,
  type FileMetaData,
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type SchemaTree,
} from 'hyparquet'
import { compressors } from 'hyparquet-compressors'
import { parquetHeader } from 'hyparquet/src/column.js'
import { type FileHandle, open } from 'node:fs/promises'
import { brotliDecompressSync, crc32, gunzipSync } from 'node:zlib'
import { distinctNames, splitHeading } from '../../../src-core/data/names.ts'
import { type ColumnName, sharedDoubles } from '../../../src-core/data/recording.ts'
import { type Exact, store } from './arrays/numeric.ts'
import { binaryColumn } from './binary-column.ts'
import { damaged } from './damage.ts'
import { checkBytes, checkShape, LIMITS } from './limits.ts'
import { NO_VALUES, type Reading, type Table, type TableColumn, textColumn } from './table.ts'
import { dateReader } from './text/columns.ts'
import { parseDate } from './text/dates.ts'
import { LEADING_COLUMNS, timeRank } from './time-names.ts'

/** Stamps stay integers: a `Date` would drop their microseconds. */
const asStored = <Value>(value: Value): Value => value
const parsers = {
  timestampFromMilliseconds: asStored,
  timestampFromMicroseconds: asStored,
  timestampFromNanoseconds: asStored,
  dateFromDays: asStored,
}

/** Node's own decoders are faster, and stop at the stated length. */
const codecs: typeof compressors = {
  ...compressors,
  GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length + 1 }),
  BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length + 1 }),
  SNAPPY: undefined,
}

const UNITS = new Map(Object.entries({ MILLIS: 'ms', MICROS: 'us', NANOS: 'ns' }))

interface Field extends ColumnName {
  stored: string
  holds: 'numbers' | 'strings' | 'other'
  zone?: 'utc' | 'local'
}

function fieldOf({ element, children }: SchemaTree): Field {
  const { name, type, logical_type: logical, converted_type: converted = '' } = element
  const about = { ...splitHeading(name === '__index_level_0__' ? 'index' : name), stored: name }
  if (children.length > 0 || element.repetition_type === 'REPEATED') return { ...about, holds: 'other' }
  const unit = UNITS.get(logical && 'unit' in logical ? logical.unit : converted.split('_')[1])
  const isNumber = !type?.includes('BYTE_ARRAY') || converted === 'DECIMAL' || logical?.type === 'FLOAT16'
  if (!isNumber) return { ...about, holds: converted === 'UTF8' || logical?.type === 'STRING' ? 'strings' : 'other' }
  if (logical?.type === 'TIMESTAMP')
    return { ...about, holds: 'numbers', unit, zone: logical.isAdjustedToUTC ? 'utc' : 'local' }
  if (converted.startsWith('TIMESTAMP') || type === 'INT96')
    return { ...about, holds: 'numbers', unit: unit ?? 'ns', zone: 'utc' }
  if (converted === 'DATE') return { ...about, holds: 'numbers', unit: 'd', zone: 'local' }
  // A decimal that is not marked in the old way too would be read without its scale.
  return { ...about, holds: logical?.type === 'DECIMAL' && !converted ? 'other' : 'numbers', unit: unit ?? about.unit }
}

function bufferOf(handle: FileHandle, byteLength: number): AsyncBuffer {
  async function slice(start: number, end = byteLength): Promise<ArrayBuffer> {
    if (!(start >= 0 && start <= end && end <= byteLength)) throw damaged('a part lies outside the file')
    const bytes = new Uint8Array(end - start)
    await handle.read(bytes, 0, bytes.length, start)
    return bytes.buffer
  }
  return { byteLength, slice }
}

/** The library believes what a page says of its size. This makes sure that it can, and checks its checksum. */
async function checkPages(file: AsyncBuffer, chunk: ColumnMetaData, rows: number): Promise<void> {
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset)
  const buffer = await file.slice(start, start + Number(chunk.total_compressed_size))
  const reader = { view: new DataView(buffer), offset: 0 }
  for (let seen = 0; seen < rows;) {
    const header = parquetHeader(reader)
    const page = header.data_page_header ?? header.data_page_header_v2
    const count = (page ?? header.dictionary_page_header)?.num_values ?? NaN
    const fits =
      count >= 0 &&
      count <= (page ? rows - seen : LIMITS.rows) &&
      header.uncompressed_page_size <= chunk.total_uncompressed_size
    if (!fits) throw damaged('a page is larger than its column')
    const bytes = new Uint8Array(buffer, reader.offset, header.compressed_page_size)
    if (header.crc !== undefined && header.crc >>> 0 !== crc32(bytes)) throw damaged('a checksum does not match')
    reader.offset += bytes.length
    if (page) seen += count
  }
}

/** Gives `take` each of a field's values, a row group at a time. */
async function readField(
  file: AsyncBuffer,
  metadata: FileMetaData,
  name: string,
  take: (value: unknown, row: number) => void,
  progress: (fraction: number) => void,
): Promise<void> {
  let rowStart = 0
  for (const group of metadata.row_groups) {
    progress(rowStart / Number(metadata.num_rows))
    const rowEnd = rowStart + Number(group.num_rows)
    const chunks = group.columns.flatMap(({ meta_data: chunk }) => (chunk?.path_in_schema[0] === name ? [chunk] : []))
    if (chunks.length !== 1) throw damaged(`the column ${name} is incomplete`)
    checkBytes(Number(chunks[0].total_uncompressed_size), LIMITS.unpackedBytes, 'expands to')
    await checkPages(file, chunks[0], rowEnd - rowStart)
    const pieces: ArrayLike<unknown>[] = []
    await parquetRead({
      file,
      metadata,
      rowStart,
      rowEnd,
      columns: [name],
      compressors: codecs,
      parsers,
      onChunk: ({ columnData }) => pieces.push(columnData),
    })
    for (const piece of pieces) for (let i = 0; i < piece.length; i++) take(piece[i], rowStart++)
    if (rowStart !== rowEnd) throw damaged(`the column ${name} is incomplete`)
  }
}

async function readColumn(
  field: Field,
  rows: number,
  { settings, outline }: Reading,
  each: (take: (value: unknown, row: number) => void) => Promise<void>,
): Promise<TableColumn> {
  const { name, unit, heading } = field
  if (field.holds === 'numbers') {
    const exact: Exact = { values: sharedDoubles(rows) }
    await each((value, row) => store(exact, row, typeof value === 'bigint' ? value : Number(value ?? NaN)))
    return binaryColumn({ name, unit, heading }, exact, field.zone)
  }
  const dates = dateReader(
    { name, unit, heading, kind: 'date', named: true, sample: [] },
    { settings, expectedRows: rows, found: outline.found, warnings: [] },
  )
  let hasDates = false
  await each((value, row) => {
    const text = String(value ?? '')
    hasDates ||= parseDate(text) !== undefined
    dates.read(text, 0, text.length, row + 1)
  })
  return hasDates ? dates.finish() : textColumn({ name, unit, heading })
}

async function readFile(file: AsyncBuffer, reading: Reading): Promise<Table> {
  const metadata = await parquetMetadataAsync(file)
  const rows = Number(metadata.num_rows)
  const groupRows = metadata.row_groups.map((group) => Number(group.num_rows))
  if (groupRows.some((count) => !(count >= 0)) || groupRows.reduce((total, count) => total + count, 0) !== rows)
    throw damaged('its row counts disagree')
  const described = parquetSchema(metadata).children.map(fieldOf)
  const fields = distinctNames(described).map((about, i) => ({ ...described[i], ...about }))
  const mayBeTime = (field: Field): boolean =>
    field.zone !== undefined || timeRank(field) > 0 || field.name === reading.settings.time
  const kept = fields.filter((field, i) =>
    field.holds === 'numbers'
      ? i < LEADING_COLUMNS || reading.isWanted(field) || mayBeTime(field)
      : field.holds === 'strings' && mayBeTime(field),
  )
  checkShape(0, fields.length)
  checkShape(rows, kept.length)
  const columns: TableColumn[] = []
  for (const field of fields) {
    const about = { name: field.name, unit: field.unit, heading: field.heading }
    const progress = (fraction: number): void => reading.progress((kept.indexOf(field) + fraction) / kept.length)
    if (kept.includes(field))
      columns.push(
        await readColumn(field, rows, reading, (take) => readField(file, metadata, field.stored, take, progress)),
      )
    else columns.push(field.holds === 'numbers' ? { ...about, kind: 'number', values: NO_VALUES } : textColumn(about))
  }
  return { rows, columns, named: true, warnings: [] }
}

export async function readParquet(reading: Reading): Promise<Table> {
  const handle = await open(reading.path)
  try {
    return await readFile(bufferOf(handle, reading.size), reading)
  } finally {
    await handle.close()
  }
}
