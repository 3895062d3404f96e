// The built command as a process of its own.
import { expect, test } from '@playwright/test'
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { ROOT } from './harness.ts'
import { MODEL, RECORDING } from './rig.ts'

const CLI = join(ROOT, 'out/main/cli.js')

function filterCommand(recording, out, ...options) {
  const [model, data] = ['rig.yaml', 'rig.csv'].map((name) => test.info().outputPath(name))
  writeFileSync(model, MODEL)
  writeFileSync(data, recording)
  return ['filter', model, data, '--out', out, ...options]
}

test('a seed gives the same bytes on one thread and on three', () => {
  const [alone, together] = ['1', '3'].map((threads) => {
    const out = test.info().outputPath(`${threads}.csv`)
    execFileSync(process.execPath, [
      CLI,
      ...filterCommand(RECORDING, out, '--particles', '20000', '--threads', threads),
    ])
    return readFileSync(out, 'utf8')
  })
  expect(alone.trim().split('\n')).toHaveLength(41)
  expect(together).toBe(alone)
})

test('Ctrl-C stops a long run with status 130, and writes nothing', async () => {
  const out = test.info().outputPath('estimates.csv')
  const recording = `time,y\n${Array.from({ length: 100_000 }, (_, row) => `${row},0`).join('\n')}`
  // On a terminal the command draws a progress bar, which tells that the run is under way.
  const asTerminal = 'data:text/javascript,process.stderr.isTTY=true'
  const command = filterCommand(recording, out, '--particles', '100000', '--threads', '2')
  const child = spawn(process.execPath, ['--import', asTerminal, CLI, ...command])
  const [exit, printed] = [once(child, 'exit'), text(child.stdout)]
  let messages = ''
  child.stderr.on('data', (chunk) => (messages += chunk))
  try {
    await expect.poll(() => messages).toMatch(/% (Filtering|Estimating|Running)/)
  } finally {
    child.kill('SIGINT')
  }
  expect(await exit).toEqual([130, null])
  expect([await printed, existsSync(out)]).toEqual(['', false])
  expect(messages).toContain('driftscope: Cancelled.')
})
