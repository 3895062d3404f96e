// The fixture was saved by the app. Every later Driftscope must open it: add files for new formats, never change it.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { createService } from '../../../src-main/service/service.ts'
import { temporaryFolders } from '../temporary.ts'

const FIXTURE = join(import.meta.dirname, 'fixtures/version-1.driftscope')
const folder = temporaryFolders()()
const { call, close } = createService({ userData: folder, threads: 1 })
afterAll(close)

test('it opens with nothing lost', async () => {
  const { project, warnings } = await call('projects.open', { path: FIXTURE })
  const { format, version, files, ...sections } = JSON.parse(readFileSync(FIXTURE, 'utf8'), (key, value) =>
    key === 'path' ? join(FIXTURE, '..', value) : (value?.$lines?.join('\n') ?? value),
  )
  expect([format, version, files.length, warnings]).toEqual(['driftscope-project', 1, 1, []])
  expect(project).toMatchObject(sections)
})

test('its run gives the likelihood that an independent Kalman filter in SciPy does', async () => {
  const { model, data, runs } = (await call('projects.open', { path: FIXTURE })).project
  const { logLikelihood } = await call('runs.run', { model, data, ...runs.runs[0] })
  expect(logLikelihood).toBeCloseTo(18.4714660372, 8)
})

test('its pinned figure is still drawn', async () => {
  const report = await call('report.exportProject', { project: FIXTURE, path: join(folder, 'report.html') })
  expect(report).toMatchObject({ figures: 1, warnings: [] })
})
