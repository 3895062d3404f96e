// Times the Kalman family on two states and a million rows, with estimates, bands and innovations at every row.
// Set PYTHON to an interpreter that has statsmodels to time its Kalman filter on the same linear model and readings.
import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { driftscope, inTurn, rounded, scratch, simulated } from './support/command.ts'

const ROWS = 1_000_000
const STEP = 0.01
const REPEATS = 3

const model = (position, speed, noise = '') => `format: 1
${noise}
states:
  position:
    ${position}
    initial: normal(1, 0.5)
  speed:
    ${speed}
    initial: normal(0, 0.5)
observations:
  reading:
    sample: normal(position, 0.1)
`
const NOISE = 'noise:\n  e: normal(0, 0.05)'
const stepped = (force) =>
  model('next: position + 0.01*speed', `next: speed - 0.01*(0.4*speed + 4*${force}) + e`, NOISE)
const flowing = (force) => model('d: speed*dt', `d: -(0.4*speed + 4*${force})*dt + 0.5*dW1`)

const WORKLOADS = [
  ['kalman', 'linear, discrete', stepped('position')],
  ['kalman', 'linear, continuous', flowing('position')],
  ['ekf', 'linear, discrete', stepped('position')],
  ['ekf', 'pendulum, discrete', stepped('sin(position)')],
  ['ekf', 'pendulum, continuous', flowing('sin(position)')],
  ['ukf', 'pendulum, discrete', stepped('sin(position)')],
]

const PEER = `
import sys, time, numpy as np, pandas as pd
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter
peer = KalmanFilter(1, 2, design=[[1, 0]], obs_cov=[[0.01]], transition=[[1, 0.01], [-0.04, 0.996]],
                    selection=np.eye(2), state_cov=np.diag([0, 0.0025]))
peer.bind(pd.read_csv(sys.argv[1])['reading'].to_numpy().copy())
peer.initialize_known(np.array([1.0, 0.0]), 0.25 * np.eye(2))
start = time.perf_counter()
result = peer.filter()
print(time.perf_counter() - start, result.llf)
`

const [, data] = simulated('kalman', stepped('position'), ROWS, STEP)
const likelihoods = {}

function timed(name, run) {
  function measure() {
    const { seconds, logLikelihood } = run()
    likelihoods[name] = logLikelihood
    return seconds
  }
  return [name, measure]
}

function runPeer() {
  const printed = execFileSync(process.env.PYTHON, ['-c', PEER, data], { encoding: 'utf8' })
  const [seconds, logLikelihood] = printed.split(' ').map(Number)
  return { seconds, logLikelihood }
}

const own = WORKLOADS.map(([method, workload, text], i) => {
  const path = join(scratch, `kalman-${i}.yaml`)
  writeFileSync(path, text)
  return timed(`${method}, ${workload}`, () => driftscope('filter', path, data, '--method', method))
})
const seconds = inTurn(
  Object.fromEntries([...(process.env.PYTHON ? [timed('statsmodels', runPeer)] : []), ...own]),
  REPEATS,
)
const rowOf = (name) => ({
  seconds: rounded(seconds[name]),
  ...(seconds.statsmodels && { 'times as fast': rounded(seconds.statsmodels / seconds[name]) }),
  'log-likelihood': Number(likelihoods[name].toFixed(2)),
})
console.table(Object.fromEntries(Object.keys(seconds).map((name) => [name, rowOf(name)])))
