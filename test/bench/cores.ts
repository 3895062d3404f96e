// How much sooner a sweep, a comparison and a fit finish on every core than on one, in a service that has run them before.
import { readFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { createService } from '../../src-main/service/service.ts'
import { median, rounded, scratch, simulated } from './support/command.ts'
import { KICKED_PENDULUM, WORKLOADS } from './support/workloads.ts'

const REPEATS = 3

function problemOf(name, text, rows, step) {
  const [model, path] = simulated(name, text, rows, step)
  return { model: { text: readFileSync(model, 'utf8') }, data: { recordings: [{ path }] } }
}

const kicked = problemOf('kicked', KICKED_PENDULUM, 2000, 0.025)
const volatility = problemOf('sv', WORKLOADS.sv.text, 1000, 1)
// A comparison keeps its runs, so each gets new seeds.
let seed = 0
const bootstrap = () => ({ method: 'bootstrap', options: { particles: 8000, seed: ++seed } })
const WORK = {
  sweep: () => ['observer.tune', { ...kicked, method: 'observer', options: { particles: 1000 } }],
  comparison: () => ['runs.compare', { ...volatility, runs: Array.from({ length: 12 }, bootstrap) }],
  fit: () => ['fit.run', { ...volatility, free: ['mu', 's'], method: 'bootstrap', options: { particles: 1000 } }],
}

const services = [1, availableParallelism()].map((threads) => createService({ threads, userData: scratch }))
const table = {}
for (const [name, request] of Object.entries(WORK)) {
  const seconds = services.map(() => [])
  for (let repeat = 0; repeat <= REPEATS; repeat++) {
    for (const [k, service] of services.entries()) {
      const start = performance.now()
      await service.call(...request())
      if (repeat > 0) seconds[k].push((performance.now() - start) / 1000)
    }
  }
  const [one, all] = seconds.map(median)
  table[name] = { 'one core, s': rounded(one), 'every core, s': rounded(all), 'speed-up': rounded(one / all) }
}
await Promise.all(services.map((service) => service.close()))
console.table(table)
