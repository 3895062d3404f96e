import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, beforeAll, expect, test, vi } from 'vitest'
import { runProgram } from '../../../src-main/cli/program.ts'
import { temporaryFolders } from '../temporary.ts'

const MODEL = 'resources/examples/kicked-pendulum-noisy/model.yaml'
const folder = temporaryFolders()()
const DATA = join(folder, 'data.csv')

async function driftscope(...args) {
  const printed = vi.spyOn(console, 'log').mockImplementation(() => {})
  await runProgram([...args, '--json'])
  return JSON.parse(printed.mock.lastCall[0])
}

beforeAll(() => driftscope('simulate', MODEL, '--duration', '30', '--step', '0.025', '--out', DATA))
afterEach(() => vi.restoreAllMocks())

test('jumps lists and writes what it finds, with hidden sizes and copulas', async () => {
  const out = join(folder, 'jumps.csv')
  const { jumps, copulas, falseAlarmRate } = await driftscope('jumps', MODEL, DATA, '--copulas', '--out', out)
  const [heading, ...rows] = readFileSync(DATA, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','))
  const kicked = rows.filter((cells) => Number(cells[heading.indexOf('true_L2')]) > 0)
  expect(jumps.map(({ time }) => time)).toEqual(kicked.map(([time]) => Number(time)))
  expect(jumps[0].hidden.L1.lo).toBeLessThan(jumps[0].hidden.L1.hi)
  expect(falseAlarmRate).toBeCloseTo(5.733e-7, 9)
  expect(copulas).toMatchObject([{ source: 'kick', basis: 'truth', families: { length: 5 } }])
  expect(readFileSync(out, 'utf8')).toContain(
    `time,size,score,L1_median,L1_lo,L1_hi\n${jumps[0].time},${jumps[0].size},`,
  )
})

test('jumps searches the logarithm of a column, with no model', async () => {
  const prices = join(folder, 'prices.csv')
  const lines = Array.from(
    { length: 100 },
    (_, day) => `${day},${(day < 60 ? 50 : 25) * Math.exp(Math.sin(day * day) / 200)}`,
  )
  writeFileSync(prices, ['time,price', ...lines].join('\n'))
  const { jumps } = await driftscope('jumps', prices, '--column', 'price', '--log')
  expect(jumps).toMatchObject([{ time: 60, size: expect.closeTo(-Math.LN2, 1) }])
})

test('gain gives the poles achieved, and writes the gain by the extension', async () => {
  const out = join(folder, 'gain.csv')
  const { gain, poles } = await driftscope('gain', MODEL, '--poles=-2,-3+1j,-3-1j', '--at', 'angle=0.7', '--out', out)
  expect(poles).toEqual(
    [
      [-3, 1],
      [-3, -1],
      [-2, 0],
    ].map(([re, im]) => ({ re: expect.closeTo(re, 9), im: expect.closeTo(im, 9) })),
  )
  expect(readFileSync(out, 'utf8')).toBe(`state,y\nangle,${gain[0]}\nomega,${gain[1]}\ny,${gain[2]}\n`)
})

test('tune proposes a pole near the truly best, whatever the threads', async () => {
  const sweepOn = (threads) =>
    driftscope('tune', MODEL, DATA, '--particles', '20', '--fastest=-20', '--threads', threads)
  const [one, two] = [await sweepOn('1'), await sweepOn('2')]
  expect(two).toEqual(one)
  const errors = one.sweep.flatMap(({ diverged, rmse }) => (diverged ? [] : [rmse.angle]))
  expect(one.best.rmse.angle).toBeLessThan(1.1 * Math.min(...errors))
  expect(Math.max(...errors)).toBeGreaterThan(2 * one.best.rmse.angle)
})

test('the feedback filter writes the same bytes on one thread and on two', async () => {
  const outputs = []
  for (const threads of ['1', '2']) {
    const out = join(folder, `${threads}.csv`)
    const flags = ['--method', 'feedback', '--poles=-2', '--particles', '9000', '--to', '4', '--widen']
    await driftscope('filter', MODEL, DATA, ...flags, '--threads', threads, '--out', out)
    outputs.push(readFileSync(out, 'utf8'))
  }
  expect(outputs[1]).toBe(outputs[0])
})
