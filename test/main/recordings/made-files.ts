import { parquetWriteBuffer } from 'hyparquet-writer'
import { gzipSync } from 'node:zlib'

/** Four rows in two row groups, with stamps in nanoseconds. */
export function parquetFile(codec: 'SNAPPY' | 'GZIP' | 'UNCOMPRESSED') {
  const buffer = parquetWriteBuffer({
    codec,
    compressors: { GZIP: gzipSync },
    rowGroupSize: 3,
    schema: [
      { name: 'root', num_children: 5 },
      {
        name: 'when',
        type: 'INT64',
        repetition_type: 'REQUIRED',
        logical_type: { type: 'TIMESTAMP', unit: 'NANOS', isAdjustedToUTC: true },
      },
      { name: 'angle [rad]', type: 'DOUBLE', repetition_type: 'OPTIONAL' },
      { name: 'count', type: 'INT32', repetition_type: 'OPTIONAL' },
      { name: 'pose', num_children: 1, repetition_type: 'OPTIONAL' },
      { name: 'x', type: 'DOUBLE', repetition_type: 'OPTIONAL' },
      { name: 'note', type: 'BYTE_ARRAY', converted_type: 'UTF8', repetition_type: 'OPTIONAL' },
    ],
    columnData: [
      { name: 'when', data: [0n, 1n, 2n, 1_000_000_003n].map((offset) => 1733037964617749112n + offset) },
      { name: 'angle [rad]', data: [0.125, null, 1.234, 3] },
      { name: 'count', data: [1, 1, 1, 2] },
      { name: 'pose', data: [{ x: 1 }, null, { x: null }, { x: 4 }] },
      { name: 'note', data: ['a', 'b', null, 'd'] },
    ],
  })
  return Buffer.from(buffer)
}

/** Two channels at 4 Hz with decimal commas and no X values. Each segment is its start and its rows. */
export function labviewFile(...segments: [start: string, rows: string][]) {
  const segment = ([start, rows]: string[]) => [
    '\t',
    'Channels\t2\t\t',
    'Date\t2024/02/01\t2024/02/01\t',
    `Time\t${start}\t${start}\t`,
    'Y_Unit_Label\tN\tm/s\t',
    'X0\t0,0\t0,0\t',
    'Delta_X\t0,25\t0,25\t',
    '***End_of_Header***\t\t\t',
    'X_Value\tForce\tSpeed\tComment',
    rows,
  ]
  const head = [
    'LabVIEW Measurement\t',
    'Separator\tTab',
    'Decimal_Separator\t,',
    'X_Columns\tNo',
    '***End_of_Header***\t',
  ]
  return [...head, ...segments.flatMap(segment), ''].join('\n')
}
