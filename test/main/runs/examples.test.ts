import { afterAll, expect, test } from 'vitest'
import { readExamples } from '../../../src-main/service/examples/catalogue.ts'
import { createService } from '../../../src-main/service/service.ts'
import { temporaryFolders } from '../temporary.ts'

const service = createService({ threads: 1, userData: temporaryFolders()() })
afterAll(() => service.close())

test.each(await readExamples())('$id opens, runs and compares', async ({ id, settings }) => {
  expect((await service.call('examples.sketch', { id })).length).toBeGreaterThan(50)
  const { project } = await service.call('examples.open', { id })
  expect(project).toMatchObject(settings)
  const problem = { model: { text: project.model.text }, data: project.data }

  const summary = await service.call('runs.run', { ...problem, ...project.runs.runs[0] })
  expect(summary.failure).toBeUndefined()
  expect(summary.warnings).toEqual([])
  expect(summary.diagnostics.grade, summary.diagnostics.verdict).not.toBe('bad')

  for (const { runs } of project.runs.comparisons) {
    for (const outcome of await service.call('runs.compare', { ...problem, runs })) {
      expect(outcome.error ?? outcome.summary.failure).toBeUndefined()
    }
  }
})

test('an id cannot name a folder outside the examples', async () => {
  await expect(service.call('examples.open', { id: '../fonts' })).rejects.toThrow(/^id:/)
})
