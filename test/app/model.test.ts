import type { Page } from '@playwright/test'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { type App, expect, ROOT, test } from './harness.ts'

const tab = (page: Page, name: string) => page.getByRole('tab', { name, exact: true }).click()
const field = (page: Page, name: string) => page.getByLabel(name, { exact: true })
const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click()
const problems = (page: Page) => page.getByRole('group', { name: 'Problems' })

async function fromTemplate(page: Page, app: App, name: string) {
  await app.go('Model')
  await page.getByRole('group', { name: 'Templates' }).getByRole('button', { name }).click()
}

async function open(page: Page, app: App, text: string) {
  await app.go('Model')
  await press(page, 'Open model…')
  await app.choose(app.write('model.yaml', text))
  await expect(field(page, 'Model name')).toBeVisible()
}

async function enter(page: Page, label: string, text: string) {
  await field(page, label).fill(text)
  await field(page, label).press('Enter')
}

async function savedText(page: Page, app: App) {
  await press(page, 'Save model as…')
  await app.choose('saved.yaml')
  await expect(page.getByText('saved.yaml', { exact: true })).toBeVisible()
  return readFileSync(join(app.folder, 'saved.yaml'), 'utf8')
}

test('a model is built in the form alone, simulated and filtered', async ({ page, app }) => {
  await app.go('Model')
  await app.screenshot('model-empty')
  await fromTemplate(page, app, 'New model')
  await field(page, 'Model name').fill('Spring: first try')
  await field(page, 'Description').fill('')
  await press(page, 'Add a parameter')
  await expect(field(page, 'Name of p1')).toBeFocused()
  await page.keyboard.type('k\n')
  await field(page, 'Parameter k').fill('4')
  await field(page, 'Minimum of k').fill('0')
  await press(page, 'Add an input')
  await enter(page, 'Name of u1', 'force')
  await press(page, 'Add a state')
  await enter(page, 'Name of x1', 'v')
  await field(page, 'Equation of x').fill('v*dt')
  await field(page, 'Equation of v').fill('(force - kk*x - v)*dt + 0.3*dW1')
  await expect(problems(page)).toContainText('"kk" is not defined. Did you mean "k"?')
  await expect(field(page, 'Equation of v')).toHaveAttribute('aria-invalid', 'true')
  await app.screenshot('model-form-problem')
  await field(page, 'Equation of v').fill('(force - k*x - v)*dt + 0.3*dW1')
  await field(page, 'Unit of x').fill('m')
  await enter(page, 'Name of x', 'position')
  await press(page, 'Add an output')
  await expect(problems(page)).toBeHidden()
  await expect(page.getByRole('row', { name: /^applies kalman/ })).toBeVisible()
  await app.screenshot('model-form')

  expect(await savedText(page, app)).toBe(`format: 1
name: "Spring: first try"
parameters:
  k:
    value: 4
    min: 0
inputs: [force]
states:
  position:
    d: v*dt
    initial: normal(0, 1)
    unit: m
  v:
    d: (force - k*position - v)*dt + 0.3*dW1
    initial: normal(0, 1)
observations:
  y:
    sample: normal(position, 0.1)
outputs:
  z1: position^2
`)

  await tab(page, 'Simulate')
  await field(page, 'Input force').fill('if(t > 5, 2, 0)')
  await expect(page.getByRole('figure', { name: 'State position' })).toBeVisible()
  await app.screenshot('model-simulate')
  await press(page, 'Use as the recording')
  await tab(page, 'Parameters')
  const likelihood = page.getByText(/^\s*log-likelihood/)
  const read = async () => Number((await likelihood.innerText()).split(' ').at(-1))
  const atTruth = await read()
  await app.screenshot('model-sliders')
  await page.getByRole('slider', { name: 'k' }).fill('180')
  await expect(field(page, 'Parameter k')).toHaveValue('25.2')
  await expect.poll(read).toBeLessThan(atTruth - 50)
  await press(page, 'Undo')
  await expect.poll(read).toBe(atTruth)
})

test('the form covers jumps, regimes, noise and proposals', async ({ page, app }) => {
  await fromTemplate(page, app, 'New model')
  await press(page, 'Add a jump source')
  await press(page, 'Add a size to source1')
  await field(page, 'Copula of source1').fill('clayton(2)')
  await press(page, 'Add a regime')
  await press(page, 'Add a level to mode1')
  await field(page, 'Level 3 of mode1').fill('uniform(2, 3)')
  await field(page, 'Rate of mode1 from 1 to 3').fill('0.1*t')
  await field(page, 'Equation of x').fill('(mode1 - x)*dt + dW1 + dL1')
  await field(page, 'Kind of y').selectOption('d')
  await expect(field(page, 'Equation of y')).toHaveValue('x*dt + 0.1*dW2')
  await enter(page, 'Name of L1', 'K')
  await expect(field(page, 'Equation of x')).toHaveValue('(mode1 - x)*dt + dW1 + dK')
  await expect(page.getByRole('list', { name: 'Structure' })).toContainText('jumpsregimes')
  await field(page, 'Potential').scrollIntoViewIfNeeded()
  await app.screenshot('model-jumps')

  await press(page, 'Remove source1')
  await field(page, 'Kind of y').selectOption('sample')
  await field(page, 'Time').selectOption('discrete time')
  await press(page, 'Add a noise')
  await press(page, 'Add a proposal')
  await field(page, 'Equation of x').fill('0.9*x + e1')
  await field(page, 'Proposal for e1').fill('normal(y - 0.9*x, 0.1)')
  await expect(page.getByRole('list', { name: 'Structure' })).toContainText('discrete time')
})

test('the text completes names, underlines mistakes, and shares its undo with the form', async ({ page, app }) => {
  await open(page, app, readFileSync(join(ROOT, 'test/fixtures/model-format-1/continuous.yaml'), 'utf8'))
  await field(page, 'Parameter damping').fill('0.7')
  await tab(page, 'Text')
  const text = field(page, 'Model text')
  await expect(text).toContainText('value: 0.7 # from the ring-down test')
  await text.press('Control+End')
  await page.keyboard.type('  extra: 2*dampi')
  await expect(page.locator('.cm-lintRange-error')).toHaveText('dampi')
  await expect(page.getByRole('option', { name: /^damping/ })).toBeVisible()
  await app.screenshot('model-text')
  await page.getByRole('option', { name: /^damping/ }).click()
  await expect(problems(page)).toBeHidden()
  await expect(page.getByLabel('Equations', { exact: true })).toContainText('extra')

  while ((await text.innerText()).includes('extra')) await text.press('Control+z')
  await expect(text).toContainText('value: 0.7')
  await text.press('Control+z')
  await expect(text).toContainText('value: 0.4')
  await text.press('Control+Shift+z')
  await tab(page, 'Form')
  await expect(field(page, 'Parameter damping')).toHaveValue('0.7')
  await field(page, 'Parameter g').press('Control+z')
  await expect(field(page, 'Parameter damping')).toHaveValue('0.4')

  // Undoing the opening of a file lets go of that file, so that Save cannot write another model over it.
  await press(page, 'Open model…')
  await app.choose(app.write('other.yaml', 'format: 1\nname: Other\n'))
  await expect(field(page, 'Model name')).toHaveValue('Other')
  await press(page, 'Undo')
  await expect(page.getByText('model.yaml', { exact: true })).toBeVisible()
})

test('matrices edit a linear model in place', async ({ page, app }) => {
  await fromTemplate(page, app, 'Mass, spring and damper')
  await tab(page, 'Matrices')
  await expect(field(page, 'A row 2 column 1')).toHaveValue('-k/m')
  await app.screenshot('model-matrices')
  await enter(page, 'R row 1 column 1', '0.04')
  await enter(page, 'Q row 1 column 2', '5')
  await expect(page.getByRole('alert')).toContainText('Q would not be a covariance')
  await field(page, 'Q row 1 column 2').press('Escape')
  await field(page, 'A row 1 column 1').evaluate((cell) => {
    const clipboardData = new DataTransfer()
    clipboardData.setData('text', '[0 1; -k -0.5]')
    cell.dispatchEvent(new ClipboardEvent('paste', { clipboardData, cancelable: true }))
  })
  await expect(field(page, 'A row 2 column 2')).toHaveValue('-0.5')
  const text = await savedText(page, app)
  expect(text).toContain('d: (-k*x - 0.5*v + force/m)*dt + disturbance*dW1\n')
  expect(text).toContain('sample: normal(x, 0.2)\n')
  expect(text).toContain('inputs: [force] # a column of the recording\n')
})

test('a Stratonovich equation is converted, and saved with the line ends that it came with', async ({ page, app }) => {
  const lines = (equation: string) =>
    ['format: 1', 'states:', '  x:', `    d: ${equation}`, '    initial: 1', ''].join('\r\n')
  await open(page, app, lines('0.4*x*dW1'))
  await page.getByText('Convert from Stratonovich').click()
  await app.screenshot('model-stratonovich')
  await press(page, 'Convert x')
  await expect(page.getByText('Convert from Stratonovich')).toBeHidden()
  await press(page, 'Save model')
  await expect.poll(() => readFileSync(join(app.folder, 'model.yaml'), 'utf8')).toBe(lines('0.4*x*dW1 + 0.08*x*dt'))
})
