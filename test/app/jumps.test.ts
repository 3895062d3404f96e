import { expect, test } from './harness.ts'

const rangeOf = async (chart) => ((await chart.getAttribute('data-range')) ?? '').split(' ').map(Number)
const middleOf = async (chart) => (await rangeOf(chart)).reduce((from, to) => (from + to) / 2)

test('picking a jump moves the time charts of every screen, and shows its hidden size', async ({ page, app }) => {
  await page.getByRole('button', { name: /^Kicked pendulum, with noise/ }).click()
  await expect(page.getByRole('table', { name: 'Comparison' })).toBeVisible()
  await app.go('Jumps')
  const signal = page.getByRole('figure', { name: 'Jumps in y' })
  await expect.poll(() => rangeOf(signal)).toEqual([0, 60])
  await app.screenshot('jumps')

  const row = page.getByRole('grid', { name: 'Jumps' }).getByRole('row').nth(9)
  const time = Number(await row.getByRole('gridcell').first().innerText())
  const size = Number(await row.getByRole('textbox').inputValue())
  await row.getByRole('gridcell').first().click()
  for (const chart of [signal, page.getByRole('figure', { name: 'Increment less local drift' })]) {
    await expect.poll(() => middleOf(chart)).toBeCloseTo(time, 6)
  }
  await expect(page.getByRole('figure', { name: `L1 given L2 = ${Number(size.toPrecision(3))}` })).toBeVisible()
  await app.screenshot('jumps-picked')

  await page.getByRole('tab', { name: 'Sizes and waits' }).click()
  await expect(page.getByRole('figure', { name: 'L1, from truth' })).toBeVisible()
  await app.screenshot('jumps-laws')
  await page.getByRole('tab', { name: 'Which copula?' }).click()
  await expect(page.getByRole('figure', { name: 'Likelihood, sizes from truth' })).toBeVisible()
  await app.screenshot('jumps-support')
  await page.getByRole('button', { name: 'Use clayton in the model' }).click()
  await expect(page.getByText(/The model has clayton\(/)).toBeVisible()

  await app.go('Observer')
  await expect.poll(() => middleOf(page.getByRole('figure', { name: 'angle', exact: true }))).toBeCloseTo(time, 6)
})

test('jumps in a plain column can be edited, imported and thresholded', async ({ page, app }) => {
  const level = (row) => Math.sin(row * row) / 100 + Number(row >= 40) + Number(row >= 120) / 5
  const lines = Array.from({ length: 200 }, (_, row) => `${row},${Math.exp(level(row))}`)
  await app.drop(app.write('price.csv', ['time,price', ...lines].join('\n')))
  await expect(page.getByRole('heading', { name: 'Data', exact: true })).toBeVisible()
  await app.go('Jumps')
  await page.getByRole('combobox', { name: 'Signal' }).selectOption('Column price')
  await page.getByRole('checkbox', { name: 'In the logarithm' }).click()
  const rows = page
    .getByRole('grid', { name: 'Jumps' })
    .getByRole('row')
    .filter({ has: page.getByRole('gridcell') })
  const times = rows.locator('[role=gridcell]:first-child')
  await expect(times).toHaveText(['40', '120'])

  const threshold = page.getByRole('textbox', { name: 'Threshold' })
  await threshold.fill('20')
  await threshold.press('Enter')
  await expect(times).toHaveText(['40'])

  await page.getByRole('textbox', { name: 'Time of a new jump' }).fill('79.5')
  await page.getByRole('button', { name: 'Add', exact: true }).click()
  await expect(times).toHaveText(['40', '80'])
  await rows.last().getByRole('textbox').fill('0.25')
  await page.keyboard.press('Enter')
  await rows.first().getByRole('button', { name: 'Remove' }).click()
  await expect(times).toHaveText(['80'])
  await expect(rows.getByRole('textbox')).toHaveValue('0.25')

  await page.getByRole('button', { name: 'Import jumps' }).click()
  await app.choose(app.write('known.csv', 'time\n150\n10\n'))
  await expect(times).toHaveText(['10', '150'])
  await page.getByRole('button', { name: 'Undo all edits' }).click()
  await expect(times).toHaveText(['40'])
})
