// The kernels that move particles through a sub-step of a continuous-time model: blindly, or towards the new row.
import { derivative, jacobian } from '../../expression/derivative.ts'
import { add, call, dot, type Expr, isZero, mul, ONE, select, square, sub, sum, ZERO } from '../../expression/expr.ts'
import { substitution } from '../../expression/walk.ts'
import type { Assignment } from '../../kernel/machine.ts'
import type { System } from '../../model/system.ts'
import { condition, type Conditioned, type Constraint, logEvidence } from './condition.ts'
import { createSubstep, type Substep } from './diffusion.ts'
import { type Frame, type LiveSensor, residualOf, reweighting } from './frame.ts'
import { along, assignAll, type Guidance, projected, reachableConstraints, steeringSensors } from './steering.ts'

/** A stretch of the time between two rows, as time since the earlier. */
export interface Piece {
  from: Expr
  to: Expr
}

/** A channel's value, drift and noise coefficients now, to first order. */
export function localLaw(sensor: LiveSensor, system: System, step: Substep, time: Expr): LocalLaw {
  const now = substitution(['t'], [time])
  const slopes = jacobian([sensor.value], system.names)[0].map((slope) => now(slope))
  return {
    value: now(sensor.value),
    slopes,
    drift: add(dot(slopes, step.drift), now(derivative(sensor.value, 't'))),
    noise: along(slopes, step.noise),
    response: along(slopes, step.response),
  }
}

export interface LocalLaw {
  value: Expr
  slopes: Expr[]
  drift: Expr
  noise: Expr[]
  response: Expr[]
}

/** Itô's term: what noise adds, in unit time, to the mean of a curved function of the states. */
function curvature(value: Expr, system: System, step: Substep): Expr {
  const hessian = jacobian(jacobian([value], system.names)[0], system.names)
  return mul(
    0.5,
    sum(hessian.flatMap((row, i) => row.map((entry, k) => mul(entry, dot(step.noise[i], step.noise[k]))))),
  )
}

export interface StepKernels {
  blind(): Assignment[]
  /** A step before the row's last, bridging towards the readings that the move must end on. */
  bridging(): Assignment[]
  last(): Assignment[]
}

/** `pending` is what jumps that are planned, but still to come, will add to each of the system's variables. */
export function stepKernels(
  frame: Frame,
  system: System,
  guidance: Guidance,
  piece: Piece,
  pending: Expr[],
): StepKernels {
  const { machine, model } = frame
  const [time, h] = [add(machine.scalar('t').symbol, piece.from), sub(piece.to, piece.from)]
  const step = createSubstep(system, frame.sensors, time, h)
  const sensors = steeringSensors(frame, guidance)
  const newDraws = (): Expr[] => Array.from({ length: step.drawCount }, machine.normal)
  const firstOrder = (noise: Expr[]): Expr[] =>
    step.loadings(
      noise,
      noise.map(() => ZERO),
      ONE,
    )
  const kept = guidance === 'paths' ? step.noise.slice(0, model.states.length).map(firstOrder) : []

  function finish({ draws, logWeight }: Conditioned, ends = step.after(draws)): Assignment[] {
    // The density (19) of the step's increments: that of the draws, over the volume that the noise spans.
    const volume = step.noise.map((noise) => ({ residual: ZERO, loadings: firstOrder(noise), others: [], active: ONE }))
    const logJoint = (): Expr => add(mul(-0.5, sum(draws.map(square))), logEvidence(volume))
    return [...assignAll(step.names, ends), ...reweighting(frame, logWeight, logJoint)]
  }

  /** The modified Brownian bridge of Durham and Gallant; a channel with no noise of its own is bridged through its drift. */
  function bridge(sensor: LiveSensor): Constraint {
    const { value, slopes, drift, noise, response } = localLaw(sensor, system, step, time)
    const ahead = sub(frame.span.symbol, piece.to)
    const indirect = noise.every(isZero) ? response : response.map(() => ZERO)
    return {
      residual: residualOf(sensor, add(value, mul(drift, add(h, ahead)), dot(slopes, pending))),
      loadings: step.loadings(noise, indirect, h, ahead),
      others: step.loadings(noise, indirect, ahead),
      active: sensor.present.symbol,
    }
  }

  function last(): Assignment[] {
    const exact = sensors.filter(({ law }) => !law)
    const constraints = reachableConstraints(frame, sensors, step.linear).map((constraint, k) =>
      k < exact.length
        ? { ...constraint, residual: sub(constraint.residual, mul(h, curvature(exact[k].value, system, step))) }
        : constraint,
    )
    const conditioned = condition(newDraws(), constraints, machine.normal, kept)
    const ends = step.after(conditioned.draws).map((value, i) => {
      const path = exact.find(({ channel }) => channel.name === step.names[i])
      return path ? select(call('ne', path.present.symbol, 0), path.reading.symbol, value) : value
    })
    return finish(conditioned, projected(frame, step.names, ends, step.linear.loadings))
  }

  return {
    blind: () => finish({ draws: newDraws(), logWeight: ZERO }),
    bridging: () => finish(condition(newDraws(), sensors.filter(({ law }) => !law).map(bridge), machine.normal, kept)),
    last,
  }
}
