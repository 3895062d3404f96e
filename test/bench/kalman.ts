// Times the Kalman family on two states and a million rows, with estimates, bands and innovations at every row.
// Set PYTHON to an interpreter that has statsmodels to time its Kalman filter on the same linear model and readings.
import { execFileSync } from 'node:child_process'
import { runFilter } from '../../src-core/filters/run.ts'
import { readModel } from '../../src-core/model/read.ts'
import { simulate } from '../../src-core/simulate/simulate.ts'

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
import sys, time, numpy as np
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter
peer = KalmanFilter(1, 2, design=[[1, 0]], obs_cov=[[0.01]], transition=[[1, 0.01], [-0.04, 0.996]],
                    selection=np.eye(2), state_cov=np.diag([0, 0.0025]))
peer.bind(np.frombuffer(sys.stdin.buffer.read()).copy())
peer.initialize_known(np.array([1.0, 0.0]), 0.25 * np.eye(2))
for _ in range(${REPEATS}):
    start = time.process_time()
    result = peer.filter()
    print(time.process_time() - start, result.llf)
`

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

function timePeer(readings) {
  const lines = execFileSync(process.env.PYTHON, ['-c', PEER], { input: readings, encoding: 'utf8' }).trim().split('\n')
  const runs = lines.map((line) => line.split(' ').map(Number))
  return { seconds: median(runs.map(([seconds]) => seconds)), logLikelihood: runs[0][1] }
}

function timeOwn(method, text, data) {
  const runs = Array.from({ length: REPEATS }, () => {
    const start = process.cpuUsage()
    const { logLikelihood } = runFilter(readModel(text), data, method)
    const { user, system } = process.cpuUsage(start)
    return { seconds: (user + system) / 1e6, logLikelihood }
  })
  return { ...runs[0], seconds: median(runs.map((run) => run.seconds)) }
}

const data = { ...simulate(readModel(stepped('position')), { duration: (ROWS - 1) * STEP, step: STEP }), truth: [] }
const peer = process.env.PYTHON ? timePeer(data.readings[0]) : undefined
const row = (method, workload, { seconds, logLikelihood }) => ({
  method,
  workload,
  'CPU seconds': Number(seconds.toFixed(3)),
  ...(peer && { 'times as fast': Number((peer.seconds / seconds).toFixed(1)) }),
  'log-likelihood': Number(logLikelihood.toFixed(2)),
})
console.table([
  ...(peer ? [row('statsmodels', 'linear, discrete', peer)] : []),
  ...WORKLOADS.map(([method, workload, text]) => row(method, workload, timeOwn(method, text, data))),
])
