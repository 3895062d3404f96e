import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { test } from 'vitest'
import { temporaryFolders } from '../main/temporary.ts'
import { expectToFilterAndDraw, expectToServe, ROOT, run } from './use.ts'

const newFolder = temporaryFolders()
const QUICKLY = ['--prefer-offline', '--no-audit', '--no-fund']

async function expectToWork(bin) {
  expectToFilterAndDraw(newFolder(), [bin])
  await expectToServe(newFolder(), [bin])
}

test('it works when installed from `npm pack`', async () => {
  const [packed, prefix] = [newFolder(), newFolder()]
  run(ROOT, 'npm', 'pack', '--ignore-scripts', '--pack-destination', packed)
  run(packed, 'npm', 'install', '--global', '--prefix', prefix, ...QUICKLY, `./${readdirSync(packed)[0]}`)
  await expectToWork(join(prefix, 'bin/driftscope'))
})

test('it works when installed from a git URL', async () => {
  const [repository, project] = [newFolder(), newFolder()]
  const git = (...rest) => run(ROOT, 'git', '--git-dir', repository, '--work-tree', ROOT, ...rest)
  run(repository, 'git', 'init', '--bare')
  git('add', '--all')
  git('-c', 'user.name=Test', '-c', 'user.email=test@example.invalid', 'commit', '--message', 'The working tree')
  run(project, 'npm', 'install', '--prefix', project, ...QUICKLY, `git+${pathToFileURL(repository)}`)
  await expectToWork(join(project, 'node_modules/.bin/driftscope'))
})
