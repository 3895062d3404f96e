import type { HeatLayer, Interval, Series } from '../spec.ts'
import { nearestRow } from './extremes.ts'
import { cellEdges } from './geometry.ts'
import type { Frame } from './frame.ts'
import { type ChartStyle, rampColour } from './palette.ts'
import { finiteRange } from './ranges.ts'
import type { Bitmap, Surface } from './surface.ts'

const SHADES = 256
const SAMPLES = 4096

/** The values at the ends of the colour scale. A few sharp peaks saturate, so as not to wash out the rest. */
export function heatRange({ range, values }: HeatLayer): Interval {
  if (range) return range
  const [least, high] = finiteRange([values])
  if (!(high > least)) return Number.isFinite(least) ? [least, least + 1] : [0, 1]
  const low = least > 0 && least < high / SHADES ? 0 : least
  const sample: number[] = []
  const stride = Math.ceil(values.length / SAMPLES) | 1
  for (let cell = 0; cell < values.length; cell += stride) {
    if (values[cell] > low + 1e-6 * (high - low) && values[cell] <= high) sample.push(values[cell])
  }
  const usual = sample.sort((a, b) => a - b)[Math.floor(0.99 * sample.length)] ?? high
  return [low, high - low > 2 * (usual - low) ? usual : high]
}

const ramps = new WeakMap<ChartStyle, Bitmap>()

export function rampBitmap(style: ChartStyle): Bitmap {
  if (!ramps.has(style)) {
    const shades = Array.from({ length: SHADES }, (_, shade) => [...rampColour(style, shade / (SHADES - 1)), 255])
    ramps.set(style, { width: SHADES, height: 1, pixels: Uint8ClampedArray.from(shades.flat()) })
  }
  return ramps.get(style)!
}

/** The cell that holds a value; −1 outside the grid. */
export function cellAt(centres: Series, value: number): number {
  const [first, last] = cellEdges(centres)
  return value >= first && value <= last ? nearestRow(centres, value) : -1
}

/** The plot's area, each pixel in the colour of the cell under it. Clear where there is no value. */
export function heatBitmap(layer: HeatLayer, { plot, x, y }: Frame, { style, resolution }: Surface): Bitmap {
  const [width, height] = [plot.width, plot.height].map((length) => Math.max(1, Math.round(length * resolution)))
  const columns = Int32Array.from({ length: width }, (_, column) =>
    cellAt(layer.x, x.toValue(plot.left + ((column + 0.5) * plot.width) / width)),
  )
  const [low, high] = heatRange(layer)
  const shades = new Uint32Array(rampBitmap(style).pixels.buffer)
  const pixels = new Uint32Array(width * height)
  for (let row = 0; row < height; row++) {
    const cell = cellAt(layer.y, y.toValue(plot.top + ((row + 0.5) * plot.height) / height))
    for (let column = 0; cell >= 0 && column < width; column++) {
      const value = columns[column] < 0 ? NaN : layer.values[columns[column] * layer.y.length + cell]
      if (Number.isNaN(value)) continue
      const fraction = Math.max(0, Math.min(1, (value - low) / (high - low)))
      pixels[row * width + column] = shades[Math.round(fraction * (SHADES - 1))]
    }
  }
  return { width, height, pixels: new Uint8ClampedArray(pixels.buffer) }
}
