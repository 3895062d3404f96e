// Run before the tests: gets a Chromium when the machine has none.
import { chromium } from '@playwright/test'
import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { findChromium } from './chromium.ts'

const isPresent = () => Boolean(findChromium()) || existsSync(chromium.executablePath())

const INSTALLERS = [
  ...(process.getuid?.() === 0 && existsSync('/usr/bin/apt-get')
    ? ['apt-get update -qq; DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium']
    : []),
  'playwright install chromium',
]

for (const command of INSTALLERS) {
  if (isPresent()) break
  console.log(`The browser tests need Chromium. Running: ${command}`)
  spawnSync(command, { shell: true, stdio: 'inherit' })
}
if (!isPresent()) {
  console.error('Install Chromium or Chrome, or set CHROMIUM to its path, and run the tests again.')
  process.exitCode = 1
}
