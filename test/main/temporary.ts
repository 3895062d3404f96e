import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll } from 'vitest'

/** Call it at the top of a test file. Gives a function that makes empty folders, which go when the file is done. */
export function temporaryFolders() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'driftscope-')))
  afterAll(() => rmSync(root, { recursive: true, force: true }))
  return () => mkdtempSync(join(root, 'test-'))
}
