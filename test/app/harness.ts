// Starts the built `driftscope serve` for each test, with folders of its own, and opens it in Chromium.
import { test as base, expect, type Page } from '@playwright/test'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join, resolve } from 'node:path'
import { createInterface } from 'node:readline'

export { expect }
export const ROOT = resolve(import.meta.dirname, '../..')

async function startHost(folder: string, userData: string) {
  const host = spawn(process.execPath, [join(ROOT, 'out/main/cli.js'), 'serve', '--no-open', '--json'], {
    cwd: folder,
    env: { ...process.env, DRIFTSCOPE_USER_DATA: userData },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const exit = once(host, 'exit')
  const [line] = await Promise.race([once(createInterface(host.stdout), 'line'), exit])
  if (typeof line !== 'string') throw new Error('The host did not start. Has `npm run build` been run?')
  return { url: JSON.parse(line).url as string, kill: () => (host.kill('SIGKILL'), exit) }
}

async function createApp(page: Page, temporary: string) {
  const [folder, userData] = [join(temporary, 'files'), join(temporary, 'user-data')]
  mkdirSync(folder)
  let host = await startHost(folder, userData)
  return {
    /** An empty folder for the test's files, where the file dialogs start. */
    folder,
    userData,
    url: () => host.url,
    kill: () => host.kill(),

    /** Kills the host without warning, starts another on the same folders, and opens that. */
    async restart() {
      await host.kill()
      host = await startHost(folder, userData)
      await page.goto(host.url)
    },

    /** Writes a file into `folder`, and gives its path. */
    write(name: string, contents: string | Uint8Array) {
      writeFileSync(join(folder, name), contents)
      return join(folder, name)
    },

    /** Answers the open or save dialog that is on show. Paths may be relative to the dialog's folder. */
    async choose(...paths: string[]) {
      const name = page.getByRole('dialog').getByLabel('File name')
      await name.fill(paths.join('; '))
      await name.press('Enter')
      await expect(name).toBeHidden()
    },

    /** Drops files on the window. */
    async drop(...paths: string[]) {
      const files = paths.map((path) => [basename(path), readFileSync(resolve(folder, path), 'base64')])
      const dataTransfer = await page.evaluateHandle((dropped) => {
        const transfer = new DataTransfer()
        for (const [name, encoded] of dropped) {
          transfer.items.add(new File([Uint8Array.from(atob(encoded), (letter) => letter.charCodeAt(0))], name))
        }
        return transfer
      }, files)
      await page.dispatchEvent('main', 'drop', { dataTransfer })
    },

    async go(screen: string) {
      await page.getByRole('navigation', { name: 'Screens' }).getByRole('button', { name: screen }).click()
    },

    /** With SCREENSHOTS set to a folder, writes NAME-light.png and NAME-dark.png there. */
    async screenshot(name: string) {
      if (!process.env.SCREENSHOTS) return
      for (const colorScheme of ['dark', 'light'] as const) {
        await page.emulateMedia({ colorScheme })
        await page.waitForTimeout(500)
        await page.screenshot({
          path: join(process.env.SCREENSHOTS, `${name}-${colorScheme}.png`),
          animations: 'disabled',
        })
      }
    },
  }
}

export type App = Awaited<ReturnType<typeof createApp>>

/** An uncaught error or a breach of the content policy in the page fails the test. */
export const test = base.extend<{ app: App }>({
  app: [
    async ({ page }, use) => {
      const temporary = realpathSync(mkdtempSync(join(tmpdir(), 'driftscope-')))
      const app = await createApp(page, temporary)
      const faults: string[] = []
      page.on('pageerror', (error) => faults.push(error.stack ?? error.message))
      page.on('console', (entry) => /Content Security Policy/.test(entry.text()) && faults.push(entry.text()))
      page.on('dialog', (dialog) => dialog.accept().catch(() => {}))
      try {
        await page.goto(app.url())
        await use(app)
      } finally {
        await app.kill()
        rmSync(temporary, { recursive: true, force: true })
      }
      expect(faults).toEqual([])
    },
    { auto: true },
  ],
})
