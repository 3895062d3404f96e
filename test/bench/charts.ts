// Pan and zoom on a million-row result, through the built app in Chromium: `npm run build` first. A redraw is timed from
// the wheel event, through the service's new windows, to the end of the frame in which every linked chart shows them.
import type { Page } from '@playwright/test'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { MODEL, recording } from '../main/figures/rig.ts'
import { withApp } from './support/browser.ts'
import { rounded, scratch } from './support/command.ts'

const ROWS = 1_000_000
const ROUNDS = 5

const steps = (count: number, wheel: WheelEventInit) => Array.from({ length: count }, () => wheel)
const GESTURES = {
  'zoom, all rows to 10,000': steps(17, { deltaY: -100 }),
  'pan at 10,000 rows': steps(20, { deltaX: 50 }),
  'zoom back to 500,000 rows': steps(14, { deltaY: 100 }),
  'pan at 500,000 rows': [...steps(10, { deltaX: 20 }), ...steps(10, { deltaX: -20 })],
}

/** Runs in the page. */
async function timeRedraws(wheels: WheelEventInit[]) {
  const charts = [...document.querySelectorAll<HTMLElement>('figure[data-range]')]
  const endOfFrame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))
  const redrawn = (chart: HTMLElement) =>
    new Promise<void>((resolve) => {
      const observer = new MutationObserver(() => (observer.disconnect(), resolve()))
      observer.observe(chart, { attributeFilter: ['data-range'] })
    })
  const target = charts[0].querySelector('[role=img]')!
  const { x, y, width, height } = target.getBoundingClientRect()
  const times = []
  for (const wheel of wheels) {
    await endOfFrame()
    const [start, all] = [performance.now(), Promise.all(charts.map(redrawn))]
    target.dispatchEvent(new WheelEvent('wheel', { ...wheel, clientX: x + width / 2, clientY: y + height / 2 }))
    await all
    await endOfFrame()
    times.push(performance.now() - start)
  }
  return times
}

async function showResult(page: Page) {
  await page.getByRole('navigation', { name: 'Screens' }).waitFor()
  await page.keyboard.press('Control+o')
  await page.getByLabel('File name').fill('rig.yaml; log.csv')
  await page.keyboard.press('Enter')
  await page.getByText('log.csv').first().waitFor()
  await page.getByRole('navigation', { name: 'Screens' }).getByRole('button', { name: 'Estimate' }).click()
  await page.getByRole('button', { name: 'Run', exact: true }).click()
  await page.locator('figure[data-range]').nth(1).waitFor({ timeout: 120_000 })
}

async function measure(page: Page) {
  const times = new Map(Object.keys(GESTURES).map((name) => [name, [] as number[]]))
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, wheels] of Object.entries(GESTURES))
      times.get(name)!.push(...(await page.evaluate(timeRedraws, wheels)))
    await page.getByLabel('Show all').first().click()
    await page
      .locator(`figure[data-range="0 ${ROWS / 10}"]`)
      .nth(1)
      .waitFor()
  }
  return [...times].map(([gesture, all]) => {
    const quantile = (share: number) => rounded(all.sort((a, b) => a - b)[Math.floor(share * all.length)])
    return { gesture, 'least (ms)': quantile(0), 'median (ms)': quantile(0.5), '95th percentile (ms)': quantile(0.95) }
  })
}

writeFileSync(join(scratch, 'rig.yaml'), MODEL)
writeFileSync(join(scratch, 'log.csv'), recording(ROWS))
console.log('Two linked charts of a million rows (readings, band and estimate), drawn without a GPU. Target: 50 ms.')
await withApp(async (page) => {
  await showResult(page)
  console.table(await measure(page))
})
