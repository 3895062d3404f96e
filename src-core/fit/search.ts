// The way to the highest summit: rough climbs from several starts, then a careful one from the best.
import { addScaled, scale } from '../numerics/matrix.ts'
import { createRandom } from '../numerics/random.ts'
import { climb, drawsFrom, type Effort, longestReach, type Position, type Summit } from './climb.ts'
import type { Coordinate } from './coordinates.ts'
import { type Landscape, meanHeights, type Point, unitAxes } from './survey.ts'
import type { Bound } from './uncertainty.ts'

type Listener = Effort['onStep']

/** Each further start is the best of this many points around the first. */
const CANDIDATES = 3
const SCATTER = 1.2
/** How far along each coordinate to look for higher ground. Near a bound the surface is too level to point to it. */
const LOOKOUTS = [2, 4, 7, 11, 16]
const [CAREFUL_DRAW, LOOKOUT_DRAW] = [1000, 3000]

export function freshPosition(landscape: Landscape, at: Point): Position {
  return { at, axes: unitAxes(at.length, longestReach(landscape.leastDrop) / 4) }
}

/** The least rise that is not rounding or luck. */
export const realRise = ({ leastDrop }: Landscape, { noise = 0 }: Position): number => 0.05 + leastDrop + 4 * noise

export async function startingPoints(landscape: Landscape, first: Point, count: number): Promise<Point[]> {
  const others = Array.from({ length: count - 1 }, async (_, start) => {
    const random = createRandom(start)
    const points = Array.from({ length: CANDIDATES }, () => first.map((place) => place + SCATTER * random.normal()))
    const heights = await landscape.heights(points, 0)
    return points[heights.indexOf(Math.max(...heights))]
  })
  return [first, ...(await Promise.all(others))]
}

export function climbRoughly(landscape: Landscape, at: Point, onStep: Listener): Promise<Summit> {
  const effort = landscape.noisy
    ? { tolerance: 0.5, mostSteps: 25 }
    : { tolerance: 0.01 / landscape.leastDrop, mostSteps: 60 }
  return climb(landscape, freshPosition(landscape, at), { ...effort, replicates: 1, firstDraw: 0, onStep })
}

export async function climbCarefully(landscape: Landscape, from: Position, onStep: Listener): Promise<Summit> {
  const effort = { tolerance: 0.05, mostSteps: landscape.noisy ? 6 : 100, replicates: 6, firstDraw: CAREFUL_DRAW }
  let summit = await climb(landscape, from, { ...effort, onStep })
  if (landscape.noisy && summit.converged) {
    // Noise may have ended that climb early, and tells more on a curvature than on a slope: take the mean of two.
    const again = await climb(landscape, summit, { ...effort, firstDraw: CAREFUL_DRAW + 500, onStep })
    const at = summit.at.map((place, i) => (place + again.at[i]) / 2)
    if (again.converged) summit = { ...again, at, curvature: scale(addScaled(summit.curvature, again.curvature), 0.5) }
  }
  // The last step's height was a forecast.
  const [height] = await meanHeights(landscape, [summit.at], drawsFrom(0, landscape.noisy ? effort.replicates : 1))
  return { ...summit, height }
}

export interface Lookout {
  /** A point well above the summit. */
  higher?: Point
  bounds: Bound[]
}

/** Looks far out along each coordinate: for higher ground, and for a bound that is as high as the summit. */
export async function lookAround(landscape: Landscape, summit: Summit, coordinates: Coordinate[]): Promise<Lookout> {
  const distances = landscape.noisy ? LOOKOUTS.filter((_, i) => i % 2 === 0) : LOOKOUTS
  const lines = await Promise.all(
    coordinates.map((_, i) =>
      Promise.all(
        [-1, 1].map(async (side) => {
          const line: { at: Point; height: number }[] = []
          for (const distance of distances) {
            const at = summit.at.with(i, summit.at[i] + side * distance)
            const [height] = await landscape.heights([at], landscape.noisy ? LOOKOUT_DRAW : 0)
            line.push({ at, height })
            // Further out lie absurd values, at which a filter can take very long.
            if (height < summit.height - 2 * realRise(landscape, summit)) break
          }
          return line
        }),
      ),
    ),
  )
  const best = lines.flat(2).reduce((a, b) => (b.height > a.height ? b : a))
  const slack = landscape.noisy ? 2 * (summit.noise ?? 0) : landscape.leastDrop
  const bounds = lines.map((sides, i): Bound => {
    const [down, up] = sides.map((line) => line.every(({ height }) => height >= summit.height - slack))
    const [min, max] = coordinates[i].range
    return down && !up && min > -Infinity ? 'min' : up && !down && max < Infinity ? 'max' : null
  })
  return { higher: best.height > summit.height + realRise(landscape, summit) ? best.at : undefined, bounds }
}
