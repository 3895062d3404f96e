// The `electron` package here is a stand-in whose installer downloads nothing.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { launch } from '../../../src-main/start/launch.ts'
import { temporaryFolders } from '../temporary.ts'

const newFolder = temporaryFolders()
const SERVED = 42

/** Node itself stands in for the binary, and runs `app` as the package. */
const INSTALLS = `const fs = require('node:fs')
fs.symlinkSync(process.execPath, __dirname + '/dist/electron')
fs.writeFileSync(__dirname + '/path.txt', 'electron')`

function start({ installer, app = '', env = {} }) {
  const [electron, root] = [newFolder(), newFolder()]
  mkdirSync(join(electron, 'dist'))
  writeFileSync(join(electron, 'install.js'), installer)
  writeFileSync(join(root, 'index.js'), app)
  const lines = []
  const say = (line) => lines.push(line)
  const status = launch({
    root,
    electron,
    files: ['a.driftscope'],
    env: { DISPLAY: ':0', ...env },
    say,
    serve: () => SERVED,
  })
  return { status, lines, root, installed: existsSync(join(electron, 'path.txt')) }
}

test('it fetches Electron and runs the app in it', () => {
  const app = `require('node:fs').writeFileSync(__dirname + '/opened', process.argv[2])`
  const { status, root } = start({ installer: INSTALLS, app })
  expect(status).toBe(0)
  expect(readFileSync(join(root, 'opened'), 'utf8')).toBe('a.driftscope')
})

test('when the download fails, one line says so and the browser host starts', () => {
  const { status, lines } = start({ installer: 'process.exit(1)' })
  expect(status).toBe(SERVED)
  expect(lines.at(-1)).toBe("Electron's binary could not be downloaded, so Driftscope opens in your browser instead.")
})

test('an Electron that cannot start gives way to the browser host', () => {
  const { status, lines } = start({ installer: INSTALLS, app: 'process.exit(1)' })
  expect(status).toBe(SERVED)
  expect(lines.at(-1)).toMatch(/^Electron could not start/)
})

test('nothing is downloaded when the user says so', () => {
  const started = start({ installer: INSTALLS, env: { ELECTRON_SKIP_BINARY_DOWNLOAD: '1' } })
  expect(started).toMatchObject({ status: SERVED, installed: false, lines: [expect.stringContaining('not installed')] })
})
