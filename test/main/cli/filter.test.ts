import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, expect, test, vi } from 'vitest'
import { runProgram } from '../../../src-main/cli/program.ts'
import { csvOf, LEVEL_MODEL } from '../runs/level.ts'
import { temporaryFolders } from '../temporary.ts'

const newFolder = temporaryFolders()
afterEach(() => vi.restoreAllMocks())

function setUp(readings, modelText = LEVEL_MODEL) {
  const folder = newFolder()
  const at = (name) => join(folder, name)
  writeFileSync(at('model.yaml'), modelText)
  writeFileSync(at('log.csv'), csvOf(readings))
  async function filter(...flags) {
    const printed = { out: '', error: '' }
    vi.spyOn(console, 'log').mockImplementation((line) => (printed.out += line))
    vi.spyOn(console, 'error').mockImplementation((line) => (printed.error += line))
    const status = await runProgram(['filter', at('model.yaml'), at('log.csv'), ...flags])
    return { status, ...printed }
  }
  const rowsOf = (name) =>
    readFileSync(at(name), 'utf8')
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(','))
  return { at, filter, rowsOf }
}

test('writes the exact posterior, a figure, and one JSON object', async () => {
  const { at, filter, rowsOf } = setUp([2, 4])
  const { status, out } = await filter('--out', at('out.csv'), '--figure', at('out.svg'), '--json')
  expect(status).toBe(0)
  // The readings' covariance is [[2, 1], [1, 2]].
  const logLikelihood = expect.closeTo(-Math.log(2 * Math.PI) - Math.log(3) / 2 - 4, 10)
  expect(JSON.parse(out)).toMatchObject({
    method: 'kalman',
    reason: expect.stringMatching(/linear/),
    rows: 2,
    logLikelihood,
  })
  const [header, , last] = rowsOf('out.csv')
  expect(header).toEqual(['time', 'level_mean', 'level_sd', 'level_lo', 'level_hi'])
  expect(last.slice(1, 3).map(Number)).toEqual([expect.closeTo(2, 12), expect.closeTo(Math.sqrt(1 / 3), 12)])
  expect(readFileSync(at('out.svg'), 'utf8')).toContain('<svg')
})

test('tells people and scripts alike when the bands are wrong', async () => {
  const { filter } = setUp(Array.from({ length: 200 }, (_, row) => Math.sin(row * row)))
  expect((await filter('--set', 'sd=0.1')).out).toMatch(/Verdict: .*narrow/)
  const { warnings, diagnostics } = JSON.parse((await filter('--set', 'sd=0.1', '--json')).out)
  expect(diagnostics.grade).toBe('bad')
  expect(warnings).toContain(diagnostics.verdict)
})

test('keeps the rows before a breakdown, names it, and exits with 1', async () => {
  const bounded = LEVEL_MODEL.replace('normal(level, sd)', 'uniform(level - sd, level + sd)')
  const { at, filter, rowsOf } = setUp([0.1, 0.2, 50, 0.3], bounded)
  const { status, out, error } = await filter('--out', at('out.csv'), '--json')
  expect(status).toBe(1)
  expect(error).toMatch(/(?=.*\b2\b)(?=.*\by\b)(?=.*\b50\b)/)
  expect(JSON.parse(out)).toMatchObject({ method: 'bootstrap', rows: 2, logLikelihood: null })
  expect(rowsOf('out.csv')).toHaveLength(3)
})

test('refuses bad names and options with 2, and writes nothing', async () => {
  const { at, filter } = setUp([1, 2])
  const refusals = [
    [['--out', at('log.csv')], /never written over/],
    [['--out', at('out.csv'), '--figure', at('out.gif')], /svg/],
    [['--out', at('out.csv'), '--method', 'kalmann'], /no method "kalmann"/],
    [['--out', at('out.csv'), '--level', '95'], /--level/],
  ]
  for (const [flags, message] of refusals) {
    expect(await filter(...flags)).toMatchObject({ status: 2, error: expect.stringMatching(message) })
  }
  expect(existsSync(at('out.csv'))).toBe(false)
  expect(readFileSync(at('log.csv'), 'utf8')).toBe(csvOf([1, 2]))
})
