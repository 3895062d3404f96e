import { expect, test } from './harness.ts'

const MODEL = `format: 1
inputs: [torque]
states:
  angle:
    d: torque*dt + 0.1*dW1
    initial: normal(0, 1)
observations:
  encoder:
    sample: normal(angle, 0.05)
    unit: rad
`

/** A German export at 50 Hz with a title, a units row, a dropout from 4 s to 5 s and three missing readings. */
function rigLog() {
  const rows = Array.from({ length: 500 }, (_, i) => i)
    .filter((i) => i <= 200 || i >= 250)
    .map((i) =>
      [20 * i, i % 150 === 7 ? 'n/a' : (90 * Math.cos(i / 20)).toFixed(2), 21.5, 'ok'].join(';').replaceAll('.', ','),
    )
  return Buffer.from(['Prüfstand 3', 'Zeit;Winkel;Temperatur;Status', 'ms;°;°C;', ...rows, ''].join('\r\n'), 'latin1')
}

test('a dropped log is shown with its guesses, then derived from, bound, merged and cropped', async ({ page, app }) => {
  await app.drop(app.write('model.yaml', MODEL))
  await expect(page.getByRole('main', { name: 'Model' })).toBeVisible()
  await app.go('Data')
  await expect(page.getByText('No recording yet')).toBeVisible()
  await app.screenshot('data-empty')

  await app.drop(app.write('rig.csv', rigLog()))
  await expect(page.getByTestId('summary')).toHaveText('451 rows over 9.98 s · every 0.02 s · 1 gap')
  const guesses = {
    'Time column': 'Zeit',
    'Time unit': 'ms',
    Delimiter: 'semicolon',
    'Decimal mark': 'comma',
    Encoding: 'windows-1252',
  }
  for (const [name, guess] of Object.entries(guesses)) {
    await expect(page.getByRole('combobox', { name }).locator(':checked')).toHaveText(`${guess} (auto)`)
  }
  const rows = page.getByRole('table', { name: 'Rows' })
  await expect(rows.getByRole('row').nth(2).getByRole('cell')).toHaveText(['0.02', '89.89', '21.5'])
  await expect(rows.getByRole('columnheader', { name: 'Winkel' })).toContainText('4 missing')
  await expect(page.getByRole('img', { name: 'Winkel against Time' })).toBeVisible()
  await expect(page.getByRole('alert')).toContainText('"encoder" finds no column')
  await app.screenshot('data-dropped')

  await page.getByLabel('Name of the derived column').fill('encoder [rad]')
  const expression = page.getByLabel('Expression of the derived column')
  await expression.fill('Winkl * pi/180')
  await expression.press('Enter')
  await expect(page.getByText('Did you mean "Winkel"?')).toBeVisible()
  await expression.fill('Winkel * pi/180')
  await expression.press('Enter')
  await expect(rows.getByRole('row').nth(1).getByRole('cell').last()).toHaveText('1.570796327')

  await app.drop(app.write('drive.csv', 'time,command\n0,0\n2.01,1\n6.01,-1\n'))
  await page.getByRole('combobox', { name: 'torque' }).selectOption('drive.csv:command')
  await expect(page.getByText('A run gets 453 rows, from 0 to 9.98 s.')).toBeVisible()

  await page.getByRole('main').getByRole('button', { name: 'rig.csv', exact: true }).click()
  await page.getByLabel('Crop from').fill('8')
  await page.getByLabel('Crop from').press('Enter')
  await expect(page.getByText('A run gets 100 rows, from 8 to 9.98 s.')).toBeVisible()
  await rows.getByRole('checkbox', { name: 'Winkel' }).click()
  await expect(page.getByRole('img', { name: 'against Time' })).toHaveCount(2)
  await app.screenshot('data-bound')

  await page.getByRole('tab', { name: 'Gaps (1)' }).click()
  await page.getByRole('button', { name: 'Show this gap' }).click()
  await page.getByRole('button', { name: 'Crop to view' }).click()
  await expect(page.getByLabel('Crop from')).toHaveValue('0.5')
  await expect(page.getByLabel('Crop to')).toHaveValue('8.5')
})

test('what cannot be guessed is asked, and a click settles it', async ({ page, app }) => {
  await app.drop(app.write('levels.csv', 'date,level\n01/02/2024,1\n03/02/2024,3\n02/02/2024,ERR\n'))
  await expect(page.getByRole('alert')).toContainText('"01/02/2024" may be 1 February 2024 or 2 January 2024')
  await app.screenshot('data-question')
  await page.getByRole('button', { name: 'It is 1 February 2024' }).click()

  await expect(page.getByRole('alert')).toContainText('Line 4: Time runs backwards')
  await page.getByRole('button', { name: 'Sort the rows by time' }).click()
  await expect(page.getByTestId('summary')).toContainText('3 rows over 2 d')
  await expect(page.getByRole('table', { name: 'Rows' }).getByRole('cell').first()).toHaveText('2024-02-01')

  await page.getByRole('button', { name: 'Read "ERR" as missing' }).click()
  await expect(page.getByLabel('Also missing').last()).toHaveValue('ERR')
  await expect(page.getByRole('table', { name: 'Rows' }).locator('td:last-child')).toHaveText(['1', '–', '3'])

  await page.getByRole('button', { name: 'Remove levels.csv' }).click()
  await expect(page.getByText('No recording yet')).toBeVisible()
})
