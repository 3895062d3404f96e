// What a sub-step of each particle method costs, against a bootstrap step on the same model, on one thread.
import { driftscope, inTurn, rounded, simulated } from './support/command.ts'
import { KICKED_PENDULUM, SWINGING_PENDULUM } from './support/workloads.ts'

const PARTICLES = 20_000
const METHODS = { bootstrap: [], guided: [], auxiliary: [], observer: ['--poles=-2'], feedback: ['--poles=-2'] }

const table = {}
for (const [name, text, step] of [
  ['sampled pendulum', SWINGING_PENDULUM, 0.01],
  ['kicked pendulum', KICKED_PENDULUM, 0.025],
]) {
  const files = simulated(name, text, 1000, step)
  const nanoseconds = (method) => () => {
    const options = [
      '--method',
      method,
      '--particles',
      PARTICLES,
      '--band',
      'normal',
      '--threads',
      1,
      ...METHODS[method],
    ]
    const { seconds, substeps } = driftscope('filter', ...files, ...options)
    return (1e9 * seconds) / PARTICLES / substeps
  }
  const methods = driftscope('check', files[0]).methods.filter((method) => method.applies && method.name in METHODS)
  const cost = inTurn(Object.fromEntries(methods.map((method) => [method.name, nanoseconds(method.name)])), 3)
  for (const [method, value] of Object.entries(cost)) {
    table[`${name}: ${method}`] = { 'ns a particle': rounded(value), 'over bootstrap': rounded(value / cost.bootstrap) }
  }
}
console.table(table)
