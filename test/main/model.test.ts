import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, expect, test, vi } from 'vitest'
import { runProgram } from '../../src-main/cli/program.ts'
import { readModelFile } from '../../src-main/files/model-file.ts'
import { createService } from '../../src-main/service/service.ts'
import { fixture, withEquation } from '../core/model/texts.ts'
import { temporaryFolders } from './temporary.ts'

const newFolder = temporaryFolders()
const service = createService({ userData: newFolder(), threads: 1 })
afterAll(() => service.close())

function fileOf(contents: string | Uint8Array) {
  const path = join(newFolder(), 'model.yaml')
  writeFileSync(path, contents)
  return path
}

test('a model file is read in UTF-8 and UTF-16, with or without a mark', async () => {
  const text = fixture('continuous')
  for (const marked of [text, `\ufeff${text}`]) {
    for (const bytes of [
      Buffer.from(marked),
      Buffer.from(marked, 'utf16le'),
      Buffer.from(marked, 'utf16le').swap16(),
    ]) {
      expect(await readModelFile(fileOf(bytes))).toEqual({ text })
    }
  }
})

test('another code page gets a warning where it does no harm, and a refusal where it does', async () => {
  const western = await readModelFile(fileOf(Buffer.from(withEquation('\x96x*dt', '    unit: \xb0C'), 'latin1')))
  expect(western).toEqual({
    text: withEquation('–x*dt', '    unit: °C'),
    warning: expect.stringContaining('Windows-1252'),
  })
  await expect(readModelFile(fileOf(Buffer.from(withEquation('\xa6\xc8*dt'), 'latin1')))).rejects.toThrow(
    /:4: .*Save it as UTF-8/,
  )
})

test('a file past the limit is refused', async () => {
  await expect(readModelFile(fileOf(Buffer.alloc(5_000_000, 'x')))).rejects.toThrow('the limit for a model')
})

test('a check says which methods apply, and why the others do not', async () => {
  const { methods, structure } = await service.call('model.check', {
    text: withEquation('sin(x)*dt + dW1', 'observations: {y: {d: x*dt + dW2}}'),
  })
  expect(structure).toMatchObject({ linear: false, gaussian: true })
  expect(methods).toContainEqual({ name: 'kalman', applies: false, reason: 'The equation of x is not linear.' })
  expect(methods).toContainEqual(expect.objectContaining({ name: 'bootstrap', applies: true }))
})

test('a simulation is written with its truth, and never over its model', async () => {
  const out = join(newFolder(), 'simulated.csv')
  const [model, settings] = [{ text: fixture('continuous') }, { duration: 1, step: 0.25, inputs: { torque: 't' } }]
  expect(await service.call('model.simulate', { model, settings, out })).toMatchObject({ rows: 5 })
  expect(readFileSync(out, 'utf8').split('\n')[0]).toBe(
    'time,gauge,gyro,height,encoder,torque,true_angle,true_omega,true_load,true_speed,true_energy,true_L1,true_L2',
  )
  await expect(service.call('model.simulate', { model: { ...model, file: out }, settings, out })).rejects.toThrow(
    'never written over',
  )
})

test('the commands take parameters and inputs, and exit with 2 for a mistake', async () => {
  const printed = vi.spyOn(console, 'log').mockImplementation(() => {})
  const complained = vi.spyOn(console, 'error').mockImplementation(() => {})
  const [path, out] = [fileOf(withEquation('a*u*dt', 'parameters: {a: 1}\ninputs: [u]')), join(newFolder(), 'out.csv')]
  const options = ['--duration', '2', '--step', '1', '--input', 'u=max(t, 1)', '--set', 'a=3', '--out', out, '--json']
  expect(await runProgram(['simulate', path, ...options])).toBe(0)
  expect(JSON.parse(printed.mock.calls[0][0]).rows).toBe(3)
  expect(readFileSync(out, 'utf8')).toBe('time,u,true_x\n0,1,0\n1,1,3\n2,2,6\n')
  expect(await runProgram(['check', fileOf(withEquation('a*dt'))])).toBe(2)
  expect(complained.mock.calls[0][0]).toContain('model.yaml:4:8: "a" is not defined')
  vi.restoreAllMocks()
})

test('a simulated recording binds to its model, and gives the Kalman filter honest bands', async () => {
  const more = 'observations: {y: {sample: "normal(x, 0.3)", column: "rig.csv:volts"}}'
  const model = { text: withEquation('-x*dt + dW1', more) }
  const data = await service.call('model.simulateRecording', { model, settings: { duration: 2000, step: 1 } })
  const { diagnostics } = await service.call('runs.run', { model, data, method: 'kalman' })
  expect(Math.abs(diagnostics.truth[0].coverage - 0.95)).toBeLessThan(4 * Math.sqrt((0.95 * 0.05) / 2000))
})
