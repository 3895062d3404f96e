import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from './harness.ts'
import { readText, RECORDING, writeRig } from './rig.ts'

async function open(page, app, ...paths) {
  await page.keyboard.press('Control+o')
  await app.choose(...paths)
}

async function saveAs(page, app, name) {
  await page.keyboard.press('Control+s')
  await app.choose(name)
  await expect(page).toHaveTitle(`${name} – Driftscope`)
  // The title changes first: a host killed before this message still has the draft.
  await expect(page.getByRole('status')).toContainText('Saved')
}

async function openRig(page, app) {
  await open(page, app, ...writeRig(app))
  await expect(page.getByRole('main', { name: 'Estimate' })).toBeVisible()
}

const firstChart = (page) => page.getByRole('main', { name: 'Estimate' }).locator('canvas').first()

async function runWithSeed(page, seed) {
  await page.getByLabel('Seed', { exact: true }).fill(seed)
  await page.keyboard.press('Control+Enter')
  await expect(firstChart(page)).toBeVisible()
}

async function exportEstimates(page, app, name) {
  await expect(firstChart(page)).toBeVisible()
  await page.keyboard.press('Control+e')
  await app.choose(name)
  await expect.poll(() => existsSync(join(app.folder, name))).toBe(true)
  return readText(app, name)
}

function drafts(app) {
  const folder = join(app.userData, 'unsaved')
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.json')) : []
  return names.map((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')))
}

test('a saved project reopens in a new host to the same numbers', async ({ page, app }) => {
  await app.drop(...writeRig(app))
  await page.getByRole('main', { name: 'Estimate' }).waitFor()
  await runWithSeed(page, '7')
  const before = await exportEstimates(page, app, 'before.csv')
  await saveAs(page, app, 'rig')
  expect(readText(app, 'rig.recordings/rig.csv')).toBe(RECORDING)
  expect(JSON.parse(readText(app, 'rig.driftscope')).runs.runs).toMatchObject([{ options: { seed: 7 } }])

  await app.restart()
  await page.getByRole('button', { name: /^rig\.driftscope/ }).click()
  expect(await exportEstimates(page, app, 'after.csv')).toBe(before)
  await expect(page).toHaveTitle('rig – Driftscope')
})

test('unsaved work survives the killing of the host', async ({ page, app }) => {
  await openRig(page, app)
  await saveAs(page, app, 'rig')
  const saved = readText(app, 'rig.driftscope')
  await runWithSeed(page, '11')
  const before = await exportEstimates(page, app, 'before.csv')
  await expect.poll(() => drafts(app)[0]?.project.runs.runs.length).toBe(1)

  await app.kill()
  await expect(page.getByText('The host does not answer')).toBeVisible()
  await app.restart()
  await expect(page.getByRole('alertdialog', { name: 'Recover unsaved work?' })).toBeVisible()
  await app.screenshot('recover')
  await page.getByRole('button', { name: 'Recover', exact: true }).click()
  await expect(page).toHaveTitle('• rig – Driftscope')
  expect(await exportEstimates(page, app, 'after.csv')).toBe(before)
  expect(readText(app, 'rig.driftscope')).toBe(saved)

  await page.keyboard.press('Control+s')
  await expect(page).toHaveTitle('rig – Driftscope')
  await expect.poll(() => drafts(app)).toEqual([])
})

test('leaving unsaved work asks first, and a newer file costs nothing', async ({ page, app }) => {
  await openRig(page, app)
  await open(page, app, app.write('newer.driftscope', '{"format": "driftscope-project", "version": 99}'))
  await expect(page.getByText('This project is from a newer Driftscope')).toBeVisible()

  const question = page.getByRole('alertdialog', { name: 'Save changes?' })
  await app.go('Start')
  await page.getByRole('button', { name: /Nile/ }).click()
  await app.screenshot('unsaved')
  await question.getByRole('button', { name: 'Cancel' }).click()
  await expect(page).toHaveTitle('• Untitled – Driftscope')

  await page.getByRole('button', { name: /Nile/ }).click()
  await question.getByRole('button', { name: 'Save', exact: true }).click()
  await app.choose('kept')
  await expect(page).toHaveTitle(/^[^•]*Nile/)
  expect(readText(app, 'kept.driftscope')).toContain('name: Rig')

  await app.drop('rig.csv')
  await expect(page).toHaveTitle(/^•/)
  const asked = page.waitForEvent('dialog')
  await page.close({ runBeforeUnload: true })
  expect((await asked).type()).toBe('beforeunload')
})

test('a recording that has moved is located, and one that has changed is flagged', async ({ page, app }) => {
  await openRig(page, app)
  await runWithSeed(page, '3')
  await saveAs(page, app, 'rig')
  const elsewhere = join(app.folder, '../archive')
  mkdirSync(elsewhere)
  renameSync(join(app.folder, 'rig.csv'), join(elsewhere, 'rig.csv'))

  await open(page, app, 'rig.driftscope')
  await expect(page.getByText('rig.csv is missing')).toBeVisible()
  await app.screenshot('missing')
  await page.getByRole('button', { name: 'Locate…' }).click()
  await app.choose(join(elsewhere, 'rig.csv'))
  await expect(page.getByText('rig.csv is missing')).toBeHidden()
  await expect(firstChart(page)).toBeVisible()
  await page.keyboard.press('Control+s')
  await expect.poll(() => readText(app, 'rig.driftscope')).toContain('../archive/rig.csv')

  app.write('../archive/rig.csv', `${RECORDING}40,0\n`)
  await open(page, app, join(app.folder, 'rig.driftscope'))
  await expect(page.getByText('has changed since the project was saved')).toBeVisible()
  await page.getByRole('button', { name: 'Accept' }).click()
  await expect(page).toHaveTitle('• rig – Driftscope')
})
