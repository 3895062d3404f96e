// The bootstrap filter through the built command line, by the `seconds` that it reports, compilation included.
// BASELINE and PEER may each name a command that takes `sv|pendulum DATA.csv PARTICLES` and prints JSON with `seconds`.
import { execSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createService } from '../../src-main/service/service.ts'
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

/** Seconds of a run that is repeated in one service, as in the app. */
async function rerun([model, data], particles, threads, repeats) {
  const service = createService({ threads, userData: scratch })
  const problem = { model: { text: readFileSync(model, 'utf8') }, data: { recordings: [{ path: data }] } }
  const request = { ...problem, method: 'bootstrap', options: { particles, band: 'normal' } }
  const seconds = []
  while (seconds.length < repeats) seconds.push((await service.call('runs.run', request)).seconds)
  await service.close()
  return median(seconds)
}

async function figuresOf(name, workload) {
  const [files, longer] = [ROWS, 10 * ROWS].map((rows) => simulated(name, workload.text, rows, workload.step))
  const { BASELINE, PEER } = process.env
  const seconds = inTurn(
    {
      one: () => bootstrap(files, PARTICLES).seconds,
      two: () => bootstrap(files, PARTICLES, '--threads', 2).seconds,
      quantile: () => bootstrap(files, PARTICLES, '--band', 'quantile').seconds,
      few: () => bootstrap(files, 1000).seconds,
      baseline: () => (BASELINE ? timeOther(BASELINE, name, files[1]) : NaN),
      peer: () => (PEER ? timeOther(PEER, name, files[1]) : NaN),
    },
    5,
  )
  const scaled = inTurn({
    one: () => bootstrap(files, PARTICLES).seconds,
    tenth: () => bootstrap(files, PARTICLES / 10).seconds,
    rows: () => bootstrap(longer, PARTICLES).seconds,
    rowsOnTwo: () => bootstrap(longer, PARTICLES, '--threads', 2).seconds,
    rowsOfFew: () => bootstrap(longer, 1000).seconds,
    particles: () => bootstrap(files, 10 * PARTICLES).seconds,
  })
  const again = {
    one: await rerun(files, PARTICLES, 1, 11),
    two: await rerun(files, PARTICLES, 2, 11),
    few: await rerun(files, 1000, 1, 51),
  }
  const written = [1, 2].map((threads) => {
    bootstrap(files, PARTICLES, '--band', 'quantile', '--threads', threads, '--out', join(scratch, 'out.csv'))
    return readFileSync(join(scratch, 'out.csv'), 'utf8')
  })
  if (written[0] !== written[1]) throw new Error('Two threads gave other bytes than one.')
  return {
    'ns a particle and row': (1e9 * seconds.one) / PARTICLES / ROWS,
    'time over the baseline': seconds.one / seconds.baseline,
    'times as fast as the peer': seconds.peer / seconds.one,
    'time with quantile bands': seconds.quantile / seconds.one,
    'speed-up on two threads, first run': seconds.one / seconds.two,
    'speed-up on two threads, 10,000 rows': scaled.rows / scaled.rowsOnTwo,
    'speed-up on two threads, rerun': again.one / again.two,
    'cost a particle at 1,000, first run': (100 * seconds.few) / seconds.one,
    'cost a particle at 1,000, 10,000 rows': (100 * scaled.rowsOfFew) / scaled.rows,
    'cost a particle at 1,000, rerun': (100 * again.few) / again.one,
    'time for ten times the rows': scaled.rows / scaled.one,
    'time from 10,000 to 100,000 particles': scaled.one / scaled.tenth,
    'time from 100,000 to a million': scaled.particles / scaled.one,
  }
}

const table = {}
for (const [name, workload] of Object.entries(WORKLOADS)) {
  for (const [what, value] of Object.entries(await figuresOf(name, workload))) {
    if (!Number.isNaN(value)) table[what] = { ...table[what], [name]: rounded(value) }
  }
}
console.table(table)
const { megabytes } = driftscope('filter', ...simulated('four', FOUR_STATES, 100, 0.1), '--particles', 1e6)
console.log(`A million particles of four states: ${Math.round(megabytes)} MB at most, for the whole process.`)
