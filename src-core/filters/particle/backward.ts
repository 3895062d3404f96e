// Backward simulation at a cost linear in particles: each trajectory starts from its true ancestor, and takes a few
// Metropolis steps towards the other particles that could have led to it. Where the transition has no density, it
// stays with the ancestor, and the window's length makes that a fixed-lag smoother.
import { isAffine } from '../../expression/affine.ts'
import { ONE, sub, sym, wrapped } from '../../expression/expr.ts'
import { mentions } from '../../expression/walk.ts'
import { BLOCK_SIZE } from '../../kernel/block.ts'
import { namesOf } from '../../model/model.ts'
import { systemOf } from '../../model/system.ts'
import { exp } from '../../numerics/portable.ts'
import type { Random } from '../../numerics/random.ts'
import { logEvidence } from './condition.ts'
import { createSubstep } from './diffusion.ts'
import { linearised, stepFormula } from './discrete.ts'
import { hasEvents } from './events.ts'
import type { Frame } from './frame.ts'
import type { Reader, Snapshot } from './history.ts'
import { areIndependent } from './obstacles.ts'
import { SCHEMES } from './offspring.ts'
import type { Replay } from './replay.ts'
import type { LinearMove } from './steering.ts'

const METROPOLIS_STEPS = 3

/** The move between rows as a normal law that has a density, if it is one. */
function normalTransition(frame: Frame): LinearMove | undefined {
  const { model } = frame
  if (hasEvents(model) || model.channels.some(({ kind }) => kind !== 'sample')) return undefined
  const isNormal =
    model.time === 'discrete'
      ? model.noises.every(({ law }) => law.family === 'normal') && isAffine(model.next, namesOf(model.noises))
      : !mentions(
          model.differentials.flatMap(({ diffusion }) => diffusion),
          namesOf(model.states),
        )
  if (!isNormal) return undefined
  const move =
    model.time === 'discrete'
      ? linearised(stepFormula(frame, model, false))
      : createSubstep(systemOf(model), frame.sensors, sym('t'), frame.span.symbol).linear
  return areIndependent(model, move.loadings).every(Boolean) ? move : undefined
}

/** `count` particles drawn by their weights, in random order. */
function drawShuffled(weights: Float64Array, count: number, random: Random): Int32Array {
  const drawn = new Int32Array(count)
  let filled = 0
  SCHEMES.systematic(weights, count, random).counts.forEach((copies, particle) => {
    for (const end = filled + copies; filled < end; filled++) {
      const place = Math.floor(random.uniform() * (filled + 1))
      drawn[filled] = drawn[place]
      drawn[place] = particle
    }
  })
  return drawn
}

type Rejuvenation = (earlier: Snapshot, ancestors: Int32Array, later: Snapshot, descendants: Int32Array) => void

function createRejuvenation(frame: Frame, move: LinearMove, replay: Replay, random: Random): Rejuvenation {
  const { machine, model } = frame
  const { cloud } = replay
  const targets = model.states.map(({ name }) => machine.scratch(`#next ${name}`))
  const offsets = model.states.map(({ name }) => machine.offsetOf(name))
  const constraints = model.states.map(({ wrap }, i) => {
    const residual = sub(targets[i].symbol, move.predicted[i])
    return { residual: wrap ? wrapped(residual) : residual, loadings: move.loadings[i], others: [], active: ONE }
  })
  const result = machine.scratch('#transition')
  const kernel = machine.compile([[result.symbol, logEvidence(constraints)]])

  return (earlier, ancestors, later, descendants) => {
    function logDensities(candidates: Int32Array): Float64Array {
      const densities = new Float64Array(cloud.count)
      replay.load(earlier.values, candidates)
      cloud.each((block) => {
        const first = block.index * BLOCK_SIZE
        targets.forEach(({ values }, k) => {
          for (let i = 0; i < block.count; i++)
            values[i] = later.values[cloud.locate(descendants[first + i]) + offsets[k]]
        })
        kernel(block)
        densities.set(result.values.subarray(0, block.count), first)
      })
      return densities
    }
    frame.load(later.row, earlier.row)
    const current = logDensities(ancestors)
    for (let step = 0; step < METROPOLIS_STEPS; step++) {
      const candidates = drawShuffled(earlier.weights, cloud.count, random)
      logDensities(candidates).forEach((density, i) => {
        if (!(density >= current[i] || random.uniform() < exp(density - current[i]))) return
        ancestors[i] = candidates[i]
        current[i] = density
      })
    }
  }
}

/** With `isJittered`, the move between rows is not the model's, and ancestors are only traced. */
export function backwardSimulation(frame: Frame, replay: Replay, random: Random, isJittered: boolean): Reader {
  const move = isJittered ? undefined : normalTransition(frame)
  const rejuvenate = move && createRejuvenation(frame, move, replay, random)
  return (window, settled) => {
    let particles = drawShuffled(window[window.length - 1].weights, replay.cloud.count, random)
    for (let k = window.length - 1; k >= 0; k--) {
      const { values, row, parents, isOneStep } = window[k]
      if (k < settled) {
        replay.load(values, particles)
        replay.record(row)
      }
      const ancestors = particles.map((particle) => parents?.[particle] ?? particle)
      if (k > 0 && isOneStep) rejuvenate?.(window[k - 1], ancestors, window[k], particles)
      particles = ancestors
    }
  }
}
