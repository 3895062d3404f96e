// The parts of ECharts that the charts use. Whoever draws adds a renderer: canvas on the screen, SVG for export.
import { CustomChart } from 'echarts/charts'
import { GridSimpleComponent } from 'echarts/components'
import { graphic, init, use } from 'echarts/core'
import { type Pen, type Shape, TRACE_SHAPE } from './shapes.ts'

export function chartEngine(renderer: Parameters<typeof use>[0]): typeof init {
  use([CustomChart, GridSimpleComponent])
  use(renderer)
  const buildPath = (pen: Pen, { path }: Partial<NonNullable<Shape['shape']>>): void => path?.trace(pen)
  graphic.registerShape(TRACE_SHAPE, graphic.extendShape({ type: TRACE_SHAPE, shape: {}, buildPath }))
  return init
}
