// In Chromium, on the noisy kicked pendulum: the time from moving a pole to the last time chart's new picture.
import { chromium } from '@playwright/test'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { findChromium } from '../app/chromium.ts'
import { median, rounded, scratch } from './support/command.ts'

const ROOT = join(import.meta.dirname, '../..')
const MOVES = 40

/** Runs in the page. Gives the milliseconds from the next pointer move to the frame that shows its charts. */
function timeNextMove() {
  globalThis.latency = new Promise((resolve) => {
    let start
    addEventListener('pointermove', (event) => (start = event.timeStamp), { once: true, capture: true })
    const watcher = new MutationObserver(() => {
      if (document.querySelector('figure[aria-busy=true]')) return
      watcher.disconnect()
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)))
    })
    watcher.observe(document.body, { subtree: true, attributeFilter: ['aria-busy'] })
  })
}

async function dragLatencies(page) {
  await page.getByRole('button', { name: /^Kicked pendulum, with noise/ }).click()
  await page.locator('figure[aria-label^="Innovations"][aria-busy=false]').waitFor()
  const { x, y } = await page.getByRole('button', { name: 'Pole at -2' }).boundingBox()
  await page.mouse.move(x + 13, y + 13)
  await page.mouse.down()
  const latencies = []
  for (let move = 1; move <= MOVES; move++) {
    await page.waitForTimeout(150)
    await page.evaluate(timeNextMove)
    await page.mouse.move(x + 13 - 2 * move, y + 13)
    latencies.push(await page.evaluate(() => globalThis.latency))
  }
  return latencies
}

async function dragSpeed() {
  const env = { ...process.env, DRIFTSCOPE_USER_DATA: scratch }
  const host = spawn(process.execPath, [join(ROOT, 'out/main/cli.js'), 'serve', '--no-open', '--json'], { env })
  const [line] = await once(createInterface(host.stdout), 'line')
  let browser
  try {
    browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu'] })
    const page = await browser.newPage({ viewport: { width: 1366, height: 768 } })
    await page.goto(JSON.parse(line).url)
    const latencies = await dragLatencies(page)
    const [first, best, middle, worst] = [
      latencies[0],
      Math.min(...latencies),
      median(latencies),
      Math.max(...latencies),
    ].map(rounded)
    console.table({ 'move to picture, 70 particles (ms)': { first, best, median: middle, worst } })
  } finally {
    await browser?.close()
    host.kill()
  }
}

await dragSpeed()
