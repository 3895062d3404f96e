import { afterEach, expect, test, vi } from 'vitest'
import { runProgram } from '../../../src-main/cli/program.ts'
import { temporaryFiles } from '../recordings/helpers.ts'

const { write } = temporaryFiles()
const LOG = 'date;level [m];state\n01/02/2024;;off\n02/02/2024;1,5;on\n04/02/2024;2,5;on\n'
afterEach(() => vi.restoreAllMocks())

async function inspect(...flags: string[]) {
  const [out, error] = [vi.spyOn(console, 'log'), vi.spyOn(console, 'error')].map((spy) =>
    spy.mockImplementation(() => {}),
  )
  const status = await runProgram(['inspect', write(LOG), ...flags])
  return { status, out: out.mock.calls.join('\n'), error: error.mock.calls.join('\n') }
}

test('an ambiguous file is refused with its line and the option that settles it', async () => {
  expect(await inspect()).toMatchObject({ status: 2, error: expect.stringMatching(/log.csv:2: .*--date-order/) })
})

test('the JSON has the rows, the span and each channel', async () => {
  expect(JSON.parse((await inspect('--date-order', 'day-first', '--json')).out)).toMatchObject({
    rows: 3,
    span: 3 * 86_400,
    origin: '2024-02-01 00:00:00',
    channels: [{ name: 'level', unit: 'm', first: 1.5, last: 2.5, missing: 1 }],
    settings: { delimiter: 'semicolon', decimal: 'comma', time: 'date' },
  })
})

test('the summary says what was guessed', async () => {
  const { out } = await inspect('--sample-time', '0.5', '--derive', 'depth [cm]=100*level')
  expect(out).toContain('semicolon between cells, decimal comma')
  expect(out).toMatch(/depth +cm +150 +250/)
})
