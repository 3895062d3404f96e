import type { EChartsType } from 'echarts/core'
import { CanvasRenderer } from 'echarts/renderers'
import { onBeforeUnmount, type Ref, watch } from 'vue'
import { chartEngine } from '../../../src-core/figures/chart/engine.ts'
import type { Panel } from '../../../src-core/figures/chart/frame.ts'
import { chartOptions } from '../../../src-core/figures/chart/options.ts'
import type { Surface } from '../../../src-core/figures/chart/surface.ts'

const createChart = chartEngine(CanvasRenderer)

export interface Drawing {
  panel: Panel
  surface: Surface
  width: number
  height: number
}

/** Keeps the element painted with the drawing. */
export function useChartCanvas(element: Readonly<Ref<HTMLElement | null>>, drawing: () => Drawing | undefined): void {
  let chart: EChartsType | undefined

  function paint(): void {
    const wanted = drawing()
    if (!wanted || !element.value) return chart?.clear()
    const { panel, surface, width, height } = wanted
    chart ??= createChart(element.value, undefined, { width, height })
    if (chart.getWidth() !== width || chart.getHeight() !== height) {
      chart.clear()
      chart.resize({ width, height })
    }
    chart.setOption(chartOptions([panel], surface), { notMerge: true, silent: true })
  }

  watch([element, drawing], paint, { flush: 'post' })
  onBeforeUnmount(() => chart?.dispose())
}
