import { expect, test } from './harness.ts'

test('the browser host serves the app', async ({ app, page }) => {
  await app.go('Model')
  await expect(page.getByRole('main', { name: 'Model' })).toBeVisible()
})
