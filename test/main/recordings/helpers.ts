import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { ImportSettings } from '../../../src-core/data/request.ts'
import { readRecording } from '../../../src-main/files/recordings/read.ts'
import { temporaryFolders } from '../temporary.ts'

export const fixture = (name: string) => join(import.meta.dirname, 'fixtures', name)

/** A recording as plain lists. A column that cannot be used is the message that says why. */
export async function readPath(path: string, settings: ImportSettings = {}) {
  const { time, columns, ...rest } = await readRecording({ path, settings })
  return {
    ...rest,
    time: [...time],
    columns: Object.fromEntries(
      columns.map(({ name, values, fault }) => [name, fault ? `${fault.line}: ${fault.message}` : [...values]]),
    ),
    units: Object.fromEntries(columns.flatMap(({ name, unit }) => (unit ? [[name, unit]] : []))),
  }
}

/** Call it at the top of a test file. */
export function temporaryFiles() {
  const newFolder = temporaryFolders()
  function write(contents: string | Uint8Array, name = 'log.csv') {
    const path = join(newFolder(), name)
    writeFileSync(path, contents)
    return path
  }
  return {
    write,
    read: (contents: string | Uint8Array, settings?: ImportSettings) => readPath(write(contents), settings),
  }
}
