import { chromium } from '@playwright/test'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { findChromium } from '../../app/chromium.ts'
import { CLI, scratch } from './command.ts'

/** Gives `use` the built app in Chromium, without a GPU. Its file dialogs start in `scratch`. */
export async function withApp(use) {
  const env = { ...process.env, DRIFTSCOPE_USER_DATA: mkdtempSync(join(scratch, 'user-data-')) }
  const host = spawn(process.execPath, [CLI, 'serve', '--no-open', '--json'], { cwd: scratch, env })
  let browser
  try {
    const [line] = await once(createInterface(host.stdout), 'line')
    browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu'] })
    const page = await browser.newPage({ viewport: { width: 1366, height: 768 } })
    await page.goto(JSON.parse(line).url)
    return await use(page)
  } finally {
    await browser?.close()
    host.kill()
  }
}
