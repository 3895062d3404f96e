// The bootstrap filter through the built command line, by the `seconds` that it reports, compilation included.
// BASELINE and PEER may each name a command that takes `sv|pendulum DATA.csv PARTICLES` and prints JSON with `seconds`.
import { execSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { runFilter } from '../../src-core/filters/run.ts'
import { readModel } from '../../src-core/model/read.ts'
import { simulate } from '../../src-core/simulate/simulate.ts'
import { driftscope, inTurn, median, rounded, scratch, simulated } from './support/command.ts'
import { FOUR_STATES, WORKLOADS } from './support/workloads.ts'

const [PARTICLES, ROWS] = [100_000, 1000]

const bootstrap = (files, particles, ...more) =>
  driftscope(
    'filter',
    ...files,
    '--method',
    'bootstrap',
    '--particles',
    particles,
    '--band',
    'normal',
    '--threads',
    1,
    ...more,
  )

/** Another program's seconds, on the time and the reading alone. */
function timeOther(command, name, data) {
  const plain = join(scratch, 'plain.csv')
  writeFileSync(plain, readFileSync(data, 'utf8').replace(/^([^,\n]*,[^,\n]*),.*$/gm, '$1'))
  return JSON.parse(execSync(`${command} ${name} "${plain}" ${PARTICLES}`, { encoding: 'utf8' })).seconds
}

/** Seconds of a repeated run in one process, as in the app. */
function rerun({ text, step }, particles) {
  const model = readModel(text)
  const data = simulate(model, { duration: (ROWS - 1) * step, step })
  return median(
    Array.from({ length: 15 }, () => runFilter(model, data, 'bootstrap', { particles, band: 'normal' }).seconds),
  )
}

function figuresOf(name, workload) {
  const [files, longer] = [ROWS, 10 * ROWS].map((rows) => simulated(name, workload.text, rows, workload.step))
  const { BASELINE, PEER } = process.env
  const seconds = inTurn({
    one: () => bootstrap(files, PARTICLES).seconds,
    two: () => bootstrap(files, PARTICLES, '--threads', 2).seconds,
    quantile: () => bootstrap(files, PARTICLES, '--band', 'quantile').seconds,
    few: () => bootstrap(files, 1000).seconds,
    baseline: () => (BASELINE ? timeOther(BASELINE, name, files[1]) : NaN),
    peer: () => (PEER ? timeOther(PEER, name, files[1]) : NaN),
  })
  const scaled = inTurn(
    { rows: () => bootstrap(longer, PARTICLES).seconds, particles: () => bootstrap(files, 10 * PARTICLES).seconds },
    1,
  )
  const written = [1, 2].map((threads) => {
    bootstrap(files, PARTICLES, '--band', 'quantile', '--threads', threads, '--out', join(scratch, 'out.csv'))
    return readFileSync(join(scratch, 'out.csv'), 'utf8')
  })
  if (written[0] !== written[1]) throw new Error('Two threads gave other bytes than one.')
  return {
    'ns a particle and row': (1e9 * seconds.one) / PARTICLES / ROWS,
    'time over the baseline': seconds.one / seconds.baseline,
    'times as fast as the peer': seconds.peer / seconds.one,
    'speed-up on two threads': seconds.one / seconds.two,
    'time with quantile bands': seconds.quantile / seconds.one,
    'cost a particle at 1,000, first run': (100 * seconds.few) / seconds.one,
    'cost a particle at 1,000, rerun': (100 * rerun(workload, 1000)) / seconds.one,
    'time for ten times the rows': scaled.rows / seconds.one,
    'time for ten times the particles': scaled.particles / seconds.one,
  }
}

const table = {}
for (const [name, workload] of Object.entries(WORKLOADS)) {
  for (const [what, value] of Object.entries(figuresOf(name, workload))) {
    if (!Number.isNaN(value)) table[what] = { ...table[what], [name]: rounded(value) }
  }
}
console.table(table)
const { megabytes } = driftscope('filter', ...simulated('four', FOUR_STATES, 100, 0.1), '--particles', 1e6)
console.log(`A million particles of four states: ${Math.round(megabytes)} MB at most, for the whole process.`)
