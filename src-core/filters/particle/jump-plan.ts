// The guided proposal for jumps that a path shows. At a row's start each particle weighs "jump" against "no jump" by the
// path's increment; one that jumps draws the moment from its prior, the seen size from the increment, and the hidden size
// through the copula. It plans again after that jump, and now and then takes its sizes from their prior, so that rows
// with several jumps are covered too. The weights make all of it exact.
import { jacobian } from '../../expression/derivative.ts'
import {
  add,
  call,
  div,
  dot,
  type Expr,
  isZero,
  mul,
  neg,
  select,
  square,
  sub,
  sum,
  sym,
  ZERO,
} from '../../expression/expr.ts'
import { substitution } from '../../expression/walk.ts'
import type { Block } from '../../kernel/block.ts'
import type { Assignment } from '../../kernel/machine.ts'
import { lawCentre, lawDeviation, logDensity } from '../../model/law.ts'
import type { JumpSource, Law } from '../../model/model.ts'
import type { System } from '../../model/system.ts'
import { LOG_TWO_PI } from '../../numerics/normal.ts'
import { exp, expm1, log, log1p } from '../../numerics/portable.ts'
import type { Random } from '../../numerics/random.ts'
import { LOG_WEIGHT } from './cloud.ts'
import { evaluateAtParameters, pickIndex, type SourceLaw, sourceLaw } from './event-laws.ts'
import { type Frame, residualOf } from './frame.ts'
import { varianceName } from './sensors.ts'
import { along, type Guidance } from './steering.ts'

/** Values of the planned time that are not times. */
const [UNPLANNED, TO_BE_SIZED] = [-1, -2]
/** The odds of a jump stay within these, so that neither choice is ever ruled out. */
const [LEAST_EVIDENCE, GREATEST_ODDS] = [0.1, 100]
const GUIDED_SHARE = 0.9
/** The size proposal is this much wider than the path's noise. */
const WIDENING = 1.3

export interface JumpPlan {
  sources: JumpSource[]
  /** The column of the planned jump's time since the row before; infinite when there is none. */
  time: Expr
  /** What the planned jump will add to each of the system's variables. */
  pending: Expr[]
  /** Plans for all of a block, at a row's start. */
  planAll(block: Block): void
  /** Plans for those of a block whose planned jump has happened. */
  planAgain(block: Block): void
  /** Takes the jump that is due now, if it is the planned one. */
  take(block: Block, i: number, now: number): { law: SourceLaw; sizes: number[] } | undefined
}

/** What a channel says about one size: if it alone explains the increment, it is `estimate`, give or take `spread`. */
interface Sighting {
  estimate: Expr
  spread: Expr
  seen: Expr
}

const hasDensity = ({ family }: Law): boolean => family !== 'fixed' && family !== 'poisson'
const logNormal = (x: Expr, mean: Expr, sd: Expr): Expr => logDensity({ family: 'normal', args: [mean, sd] }, x)

/** For each of the model's sizes, from the first path or exact channel that it moves; a channel serves one size a source. */
function sightings(frame: Frame, system: System, guidance: Guidance, elapsed: Expr): (Sighting | undefined)[] {
  const { differentials, names } = system
  const now = substitution(['t'], [add(sym('t'), elapsed)])
  const remaining = sub(frame.span.symbol, elapsed)
  const channels = frame.sensors
    .filter(({ channel, law }) => channel.kind !== 'sample' && (guidance === 'readings' || !law))
    .map((sensor) => {
      const [slopes] = jacobian([sensor.value], names)
      const noise = along(
        slopes,
        differentials.map((each) => each.diffusion),
      )
      const carried = sensor.law ? sym(varianceName(sensor.channel.name)) : ZERO
      const drift = dot(
        slopes,
        differentials.map((each) => each.drift),
      )
      return {
        sensor,
        coefficients: along(
          slopes,
          differentials.map((each) => each.jumps),
        ).map((each) => now(each)),
        residual: residualOf(sensor, add(now(sensor.value), mul(now(drift), remaining))),
        sd: call('sqrt', add(carried, mul(now(sum(noise.map(square))), remaining))),
      }
    })
  let size = 0
  return frame.model.jumps.flatMap((source) => {
    const free = new Set(channels)
    return source.sizes.map(() => {
      const k = size++
      const channel = [...free].find(({ coefficients }) => !isZero(coefficients[k]))
      if (!channel) return undefined
      free.delete(channel)
      const spread = div(channel.sd, call('abs', channel.coefficients[k]))
      const seen = call(
        'and',
        guidance === 'readings' ? channel.sensor.present.symbol : 0,
        call('and', call('lt', 0, spread), call('lt', spread, Infinity)),
      )
      return { estimate: div(channel.residual, channel.coefficients[k]), spread, seen }
    })
  })
}

/** The logarithm of how much better a jump explains the increment than none does, roughly. */
function logEvidenceFor(law: Law, { estimate, spread, seen }: Sighting): Expr {
  const deviation = lawDeviation(law)
  const blurred = logNormal(estimate, lawCentre(law), call('sqrt', add(square(deviation), square(spread))))
  const rough = select(call('lt', deviation, Infinity), blurred, -Infinity)
  const sharp = hasDensity(law) ? call('max', logDensity(law, estimate), sub(rough, 5)) : rough
  return select(
    seen,
    sub(select(call('lt', mul(2, spread), deviation), sharp, rough), logNormal(estimate, ZERO, spread)),
    0,
  )
}

interface Guide {
  size: number
  mean: number
  sd: number
}

/** Draws a source's sizes, with probability `share` near the guides, and gives the log of prior over proposal. */
function drawSizes(
  law: SourceLaw,
  guides: Guide[],
  share: number,
  random: Random,
): { sizes: number[]; logWeight: number } {
  if (guides.length === 0) return { sizes: law.draw(random), logWeight: 0 }
  const near = random.uniform() < share ? guides.map(({ mean, sd }) => mean + sd * random.normal()) : undefined
  const [{ size: first }] = guides
  if (near && law.sizes[first].logDensity(near[0]) === -Infinity)
    return { sizes: law.sizes.map(() => 0), logWeight: -Infinity }
  const sizes = !near ? law.draw(random) : guides.length === 2 ? near : law.complete(first, near[0], random)
  const logPrior = guides.length === 2 ? law.logDensity(sizes) : law.sizes[first].logDensity(sizes[first])
  const logGuided = guides.reduce((total, { size, mean, sd }) => {
    const z = (sizes[size] - mean) / sd
    return total - (z * z + LOG_TWO_PI) / 2 - log(sd)
  }, 0)
  return { sizes, logWeight: -log(1 - share + share * exp(logGuided - logPrior)) }
}

/**
 * Nothing, when no path shows any jump. `clock` is the column of each particle's time since the row before.
 * Guided by `paths` alone, it plans from the prior: a bridge to a path's reading must know of the jump to come.
 */
export function createJumpPlan(frame: Frame, system: System, guidance: Guidance, clock: Expr): JumpPlan | undefined {
  const { model, machine, span } = frame
  const atStart = sightings(frame, system, guidance, ZERO)
  const planned = model.jumps
    .map((source) => ({ source, law: sourceLaw(model, source) }))
    .filter(({ source, law }) => source.sizes.some((_, k) => atStart[law.firstSize + k]))
    .map(({ source, law }) => ({
      source,
      law,
      odds: machine.scratch(`#odds ${source.name}`),
      sizes: source.sizes.map(({ name, law: sizeLaw }) => ({
        column: machine.column(`#planned ${name}`),
        estimate: machine.scratch(`#estimate ${name}`),
        spread: machine.scratch(`#spread ${name}`),
        moments: evaluateAtParameters(model, [lawCentre(sizeLaw), lawDeviation(sizeLaw)]),
        guidable: hasDensity(sizeLaw),
      })),
    }))
  if (planned.length === 0) return undefined
  const [time, which] = [machine.column('#plannedAt'), machine.column('#plannedSource')]
  const [timeAt, whichAt, clockAt] = [time, which, clock].map(machine.offsetOf)
  const totalRate = planned.reduce((total, { law }) => total + law.rate, 0)

  function decision(elapsed: Expr, isDue: Expr | number): Assignment[] {
    const seen = sightings(frame, system, guidance, elapsed)
    const rates = sum(planned.map(({ source }) => source.rate))
    const expected = mul(rates, sub(span.symbol, elapsed))
    const priorOdds = select(call('lt', 0, rates), div(sub(call('exp', expected), 1), rates), 0)
    const odds = planned.map(({ source, law }) => {
      const evidence = source.sizes.map((size, k) => {
        const sighting = seen[law.firstSize + k]
        return sighting ? logEvidenceFor(size.law, sighting) : ZERO
      })
      const ratio = call('exp', call('min', sum(evidence), 50))
      return call(
        'min',
        GREATEST_ODDS,
        mul(source.rate, priorOdds, select(call('lt', LEAST_EVIDENCE, ratio), ratio, LEAST_EVIDENCE)),
      )
    })
    const jumps = call('lt', 1, mul(machine.uniform(), add(1, ...odds)))
    const quiet = add(neg(expected), call('log', add(1, ...odds)))
    return [
      [time, select(isDue, select(jumps, TO_BE_SIZED, Infinity), time)],
      [LOG_WEIGHT, add(LOG_WEIGHT, select(isDue, select(jumps, 0, quiet), 0))],
      ...planned.flatMap(({ law, odds: target, sizes }, s): Assignment[] => [
        [target.symbol, odds[s]],
        ...sizes.flatMap(({ estimate, spread }, k): Assignment[] => {
          const sighting = seen[law.firstSize + k]
          return sighting
            ? [
                [estimate.symbol, sighting.estimate],
                [spread.symbol, select(sighting.seen, sighting.spread, 0)],
              ]
            : []
        }),
      ]),
    ]
  }

  /** The increment's word on each size, combined with the size's own mean and spread. */
  function guidesFor({ source, sizes }: (typeof planned)[number], i: number): Guide[] {
    const guides = sizes.flatMap(({ estimate, spread, moments: [centre, deviation], guidable }, size): Guide[] => {
      const sd = WIDENING * spread.values[i]
      if (!guidable || !(sd > 0 && deviation > 0)) return []
      const pull = (sd * sd) / (sd * sd + deviation * deviation)
      return [{ size, mean: estimate.values[i] + pull * (centre - estimate.values[i]), sd: sd * Math.sqrt(1 - pull) }]
    })
    return source.copula.family === 'comonotone' ? guides.slice(0, 1) : guides
  }

  function size({ values, random }: Block, i: number): void {
    const odds = planned.map((each) => each.odds.values[i])
    const s = pickIndex(odds, random)
    const expected = totalRate * (span.cell[0] - values[clockAt + i])
    const any = -expm1(-expected)
    const alone = (expected * exp(-expected)) / any
    const { sizes, logWeight } = drawSizes(planned[s].law, guidesFor(planned[s], i), GUIDED_SHARE * alone, random)
    const proposed = odds[s] / odds.reduce((total, each) => total + each, 1)
    values[i] += logWeight + log((any * planned[s].law.rate) / totalRate / proposed)
    values[timeAt + i] = values[clockAt + i] - log1p(-any * random.uniform()) / totalRate
    values[whichAt + i] = s
    planned[s].sizes.forEach(({ column }, k) => (values[machine.offsetOf(column) + i] = sizes[k]))
  }

  function planner(elapsed: Expr, isDue: Expr | number): (block: Block) => void {
    const decide = machine.compileLater(() => [decision(elapsed, isDue)])
    return (block) => {
      decide(block)
      for (let i = 0; i < block.count; i++) if (block.values[timeAt + i] === TO_BE_SIZED) size(block, i)
    }
  }

  function take({ values }: Block, i: number, now: number): ReturnType<JumpPlan['take']> {
    if (values[timeAt + i] !== now) return undefined
    const { law, sizes } = planned[values[whichAt + i]]
    const offsets = sizes.map(({ column }) => machine.offsetOf(column) + i)
    const taken = offsets.map((offset) => values[offset])
    for (const offset of offsets) values[offset] = 0
    values[timeAt + i] = UNPLANNED
    return { law, sizes: taken }
  }

  const pending = system.differentials.map(({ jumps }) =>
    sum(planned.flatMap(({ law, sizes }) => sizes.map(({ column }, k) => mul(jumps[law.firstSize + k], column)))),
  )
  const sources = planned.map(({ source }) => source)
  return {
    sources,
    time,
    pending,
    take,
    planAll: planner(ZERO, 1),
    planAgain: planner(clock, call('eq', time, UNPLANNED)),
  }
}
