// In Chromium, on the noisy kicked pendulum: the time from moving a pole to the last time chart's new picture.
import { withApp } from './support/browser.ts'
import { median, rounded } from './support/command.ts'

const [DRAGS, MOVES] = [5, 40]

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

const figures = { first: (all) => all[0], best: (all) => Math.min(...all), median, worst: (all) => Math.max(...all) }
const rows = []
for (let drag = 0; drag < DRAGS; drag++) {
  const latencies = await withApp(dragLatencies)
  rows.push(Object.fromEntries(Object.entries(figures).map(([name, of]) => [name, rounded(of(latencies))])))
}
console.log('Milliseconds from move to picture at 70 particles, each drag in a new app. Target: 100.')
console.table(rows)
