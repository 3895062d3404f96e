// A variable's whole law: as a heat map over time, and as a slice at one time.
import { InputError } from '../errors.ts'
import type { DensityMap } from '../filters/estimate.ts'
import { nearestRow } from './chart/extremes.ts'
import { formatValue } from './chart/scale.ts'
import { type Overlay, timeAxisOf, truthOf, variableOf } from './estimate-runs.ts'
import type { ChartSpec, Colour, Interval, Layer } from './spec.ts'

const cellCentres = ({ low, high, cells }: DensityMap): Float64Array =>
  Float64Array.from({ length: cells }, (_, cell) => low + ((cell + 0.5) * (high - low)) / cells)

export function densityChart([run]: Overlay, name: string, law: DensityMap['law']): ChartSpec {
  const maps = run.estimate.densities.filter(({ variable }) => variable === name)
  const map = maps.find((each) => each.law === law)
  if (!map) throw new InputError(`The run keeps no ${law} density of "${name}".`)
  const { unit, wrap } = variableOf(run, name)
  const layers: Layer[] = [{ type: 'heat', name: 'Density', x: map.times, y: cellCentres(map), values: map.values }]
  const truth = truthOf(run, name)
  if (truth && run.data) {
    layers.push({
      type: 'line',
      name: 'truth',
      x: run.data.time,
      y: truth,
      colour: 'danger',
      weight: 0.6,
      joinGaps: true,
      wrap,
    })
  }
  return {
    title: `${law === 'prior' ? 'Prior' : 'Posterior'} of ${name}`,
    x: timeAxisOf(run),
    // The prior and the posterior share a range, so that they can be read side by side.
    y: {
      title: name,
      unit,
      range: [Math.min(...maps.map(({ low }) => low)), Math.max(...maps.map(({ high }) => high))],
    },
    layers,
  }
}

/** A density this far below its peak draws as zero. */
const INVISIBLE = 1e-3
/** A slice that fills less of its map than this is zoomed in on. Wider ones keep still while the cursor moves. */
const NARROW = 0.2

function rowAt(map: DensityMap, time: number): Float32Array {
  const start = nearestRow(map.times, time) * map.cells
  return map.values.slice(start, start + map.cells)
}

function narrowRange(map: DensityMap, time: number): Interval | undefined {
  const row = rowAt(map, time)
  const least = INVISIBLE * row.reduce((peak, value) => Math.max(peak, value), 0)
  const [first, last] = [row.findIndex((value) => value > least), row.findLastIndex((value) => value > least)]
  if (first < 0 || last - first > NARROW * map.cells) return undefined
  const [middle, reach] = [cellCentres(map)[(first + last) >> 1], 0.6 * NARROW * (map.high - map.low)]
  return [middle - reach, middle + reach]
}

/** The densities of one variable at the kept time nearest to `time`. */
export function sliceChart(
  maps: readonly DensityMap[],
  time: number,
  look: { unit?: string; colour: Colour },
): ChartSpec {
  const layers = maps.flatMap((map): Layer[] => {
    const [x, y] = [cellCentres(map), rowAt(map, time)]
    if (map.law === 'prior') return [{ type: 'line', name: map.law, x, y, colour: 'muted', dash: 'dashed' }]
    return [
      { type: 'band', x, lo: new Float32Array(map.cells), hi: y, colour: look.colour },
      { type: 'line', name: map.law, x, y, colour: look.colour },
    ]
  })
  const [{ variable, times }] = maps
  return {
    title: `${variable} at time ${formatValue(times[nearestRow(times, time)], 6)}`,
    x: { title: variable, unit: look.unit, range: maps.length === 1 ? narrowRange(maps[0], time) : undefined },
    y: { title: 'Density', include: 0 },
    layers,
  }
}
