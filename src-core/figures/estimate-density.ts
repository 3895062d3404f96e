// A variable's whole law: as a heat map over time, and as a slice at one time.
import { InputError } from '../errors.ts'
import type { DensityMap } from '../filters/estimate.ts'
import { nearestRow } from './chart/extremes.ts'
import { formatValue } from './chart/scale.ts'
import { type Overlay, timeAxisOf, truthOf, variableOf } from './estimate-runs.ts'
import type { ChartSpec, Colour, Layer } from './spec.ts'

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

/** The densities of one variable at the kept time nearest to `time`. */
export function sliceChart(
  maps: readonly DensityMap[],
  time: number,
  look: { unit?: string; colour: Colour },
): ChartSpec {
  const layers = maps.flatMap((map): Layer[] => {
    const start = nearestRow(map.times, time) * map.cells
    const [x, y] = [cellCentres(map), map.values.slice(start, start + map.cells)]
    if (map.law === 'prior') return [{ type: 'line', name: map.law, x, y, colour: 'muted', dash: 'dashed' }]
    return [
      { type: 'band', x, lo: new Float32Array(map.cells), hi: y, colour: look.colour },
      { type: 'line', name: map.law, x, y, colour: look.colour },
    ]
  })
  const [{ variable, times }] = maps
  return {
    title: `${variable} at time ${formatValue(times[nearestRow(times, time)], 6)}`,
    x: { title: variable, unit: look.unit },
    y: { title: 'Density', include: 0 },
    layers,
  }
}
