// The real app.asar, built around an empty stand-in for Electron. This proves the archive's contents, not a launch.
import { extractAll } from '@electron/asar'
import { Platform, build } from 'electron-builder'
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { temporaryFolders } from '../main/temporary.ts'
import { expectToFilterAndDraw, expectToServe, ROOT } from './use.ts'

const newFolder = temporaryFolders()

test('the archive holds a working app, and nothing else', async () => {
  const [electronDist, output, contents] = [newFolder(), newFolder(), newFolder()]
  mkdirSync(join(electronDist, 'resources'))
  writeFileSync(join(electronDist, 'electron'), '')
  await build({
    projectDir: ROOT,
    targets: Platform.LINUX.createTarget('dir'),
    // Fuses are bytes in the binary.
    config: { electronDist, directories: { output }, electronFuses: null },
  })
  const unpacked = readdirSync(output).find((name) => name.endsWith('-unpacked'))
  extractAll(join(output, unpacked, 'resources/app.asar'), contents)

  expect(readdirSync(contents).sort()).toEqual(['out', 'package.json', 'resources'])
  const { main } = JSON.parse(readFileSync(join(contents, 'package.json'), 'utf8'))
  const needed = [main, 'out/preload/preload.cjs', 'resources/icons/icon.png', 'resources/examples/nile/model.yaml']
  expect(needed.filter((file) => !existsSync(join(contents, file)))).toEqual([])

  const command = ['node', join(contents, 'out/main/cli.js')]
  expectToFilterAndDraw(newFolder(), command)
  await expectToServe(newFolder(), command)
})
