// The real shell. It runs only where Electron's binary is already present, and never fetches it.
import { _electron, expect, test } from '@playwright/test'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import { electronPackage, findElectron, hasDisplay } from '../../src-main/start/electron-binary.ts'
import { ROOT } from './harness.ts'

const executablePath = findElectron(electronPackage())
const obstacle = !executablePath
  ? "Electron's binary is not installed"
  : !hasDisplay(process.env) && 'there is no display'

test(`Electron launches and runs an example${obstacle ? ` (NOT RUN: ${obstacle})` : ''}`, async () => {
  test.skip(Boolean(obstacle), String(obstacle))
  const env = { ...process.env, DRIFTSCOPE_USER_DATA: test.info().outputPath('user-data') }
  const shell = await _electron.launch({ executablePath, args: [ROOT], env })
  try {
    const page = await shell.firstWindow()
    expect(page.url()).toBe('app://driftscope/')
    await page.getByRole('button', { name: /Nile/ }).click()
    await expect(page.getByRole('main', { name: 'Estimate' }).locator('canvas').first()).toBeVisible()
  } finally {
    await shell.close()
  }
})

test('the built preload needs nothing that a sandbox lacks', () => {
  const exposed = []
  const electron = { contextBridge: { exposeInMainWorld: (name) => exposed.push(name) } }
  runInNewContext(readFileSync(join(ROOT, 'out/preload/preload.cjs'), 'utf8'), {
    require: (name) => (expect(name).toBe('electron'), electron),
  })
  expect(exposed).toEqual(['driftscope'])
})
