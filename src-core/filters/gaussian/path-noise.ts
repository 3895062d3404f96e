import { call, dot, type Expr } from '../../expression/expr.ts'
import type { Belief } from './belief.ts'
import type { Feed } from './correct.ts'
import { createEvaluator, type Setting } from './evaluator.ts'

/**
 * A path is a state to the filter, read without noise. To the diagnostics its own diffusion, since its last reading, is
 * the sensor's noise. `diffusion` has a row for each of `paths`.
 */
export function createPathNoiseRecorder(
  setting: Setting,
  diffusion: Expr[][],
  paths: readonly Feed[],
): (belief: Belief, row: number) => void {
  const { time } = setting.data
  const sizes = createEvaluator(
    setting,
    diffusion.map((row) => call('sqrt', dot(row, row))),
  )
  return (belief, row) => {
    for (let i = 0; i < belief.size; i++) sizes.inputs[i] = belief.mean[i]
    sizes.setMoment(Math.max(0, row - 1), time[row], 0)
    sizes.run()
    paths.forEach(({ innovations, readings }, k) => {
      if (!innovations || Number.isNaN(innovations.sd[row])) return
      let last = row - 1
      while (Number.isNaN(readings[last])) last--
      innovations.sensorSd[row] = Math.min(innovations.sd[row], sizes.outputs[k] * Math.sqrt(time[row] - time[last]))
    })
  }
}
