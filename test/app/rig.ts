// A small model that needs particles, and a recording for it.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { App } from './harness.ts'

export const MODEL = `format: 1
name: Rig
noise:
  w: normal(0, 0.3)
states:
  level: { initial: 'normal(0, 1)', next: sin(level) + w }
observations:
  y: { sample: 'normal(level, 0.5)' }
`
export const RECORDING = `time,y\n${Array.from({ length: 40 }, (_, row) => `${row},${((row * 7) % 11) / 10}`).join('\n')}\n`

export const writeRig = (app: App) => [app.write('rig.yaml', MODEL), app.write('rig.csv', RECORDING)]

export const readText = (app: App, name: string) => readFileSync(join(app.folder, name), 'utf8')
