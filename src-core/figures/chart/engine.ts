// The parts of ECharts that the charts use. Whoever draws adds a renderer: canvas on the screen, SVG for export.
import { CustomChart } from 'echarts/charts'
import { GridSimpleComponent } from 'echarts/components'
import { graphic, init, use } from 'echarts/core'
import type { Box } from './geometry.ts'
import { type Pen, type Shape, TRACE_SHAPE } from './shapes.ts'

const buildPath = (pen: Pen, { path }: Partial<NonNullable<Shape['shape']>>): void => path?.trace(pen)
const Trace = graphic.extendShape({ type: TRACE_SHAPE, shape: {}, buildPath })
const ELEMENTS = { [TRACE_SHAPE]: Trace, text: graphic.Text, image: graphic.Image }

export function chartEngine(renderer: Parameters<typeof use>[0]): typeof init {
  use([CustomChart, GridSimpleComponent])
  use(renderer)
  graphic.registerShape(TRACE_SHAPE, Trace)
  return init
}

export type Group = InstanceType<typeof graphic.Group>

/** The shapes as elements at depth `z`, to be put straight on a chart: much quicker than giving it new options. */
export function groupOf(shapes: Shape[], z: number, clip?: Box): Group {
  const group = new graphic.Group({ silent: true })
  shapes.forEach(({ type, shape = {}, style }, z2) => group.add(new ELEMENTS[type]({ shape, style, z, z2 })))
  if (clip) group.setClipPath(new graphic.Rect({ shape: { ...clip, x: clip.left, y: clip.top } }))
  return group
}
