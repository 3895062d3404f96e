// Which columns of a recording are drawn: those that the user ticked, or until then the likeliest.
import { computed, type ComputedRef, shallowRef } from 'vue'
import { timeShifts } from '../../../src-core/data/align.ts'
import { referenceTo, sourcesFor, targetsOf } from '../../../src-core/data/bind.ts'
import type { DataRequest } from '../../../src-core/data/request.ts'
import { useInspectionsStore } from '../../stores/data-inspections.ts'
import { useDataStore } from '../../stores/data.ts'
import { useModelStore } from '../../stores/model.ts'

const MOST_CHARTS = 3

export interface Plotted {
  plotted: ComputedRef<string[]>
  toggle(name: string): void
  show(name: string): void
  recipes: ComputedRef<{ kind: string; parameters: { data: DataRequest; column: string } }[]>
  /** From the file's own times to those of the merged timeline, which the charts show. */
  shift: ComputedRef<number>
}

export function usePlotted(path: () => string): Plotted {
  const [data, inspections, models] = [useDataStore(), useInspectionsStore(), useModelStore()]
  const ticked = shallowRef<string[]>()
  const file = computed(() => inspections.readable.findIndex((each) => each.path === path()))
  const columns = computed(() => inspections.readable[file.value]?.columns ?? [])
  const drawable = computed(() => columns.value.filter(({ numeric, first }) => numeric && !Number.isNaN(first)))

  /** The model's first channel in this file, or else the first column that is neither constant nor a count. */
  function likeliest(): string[] {
    const targets = models.model ? targetsOf(models.model, data.request) : []
    const bound = targets
      .flatMap((target) => sourcesFor(inspections.readable, target))
      .filter((source) => source.file === file.value)
    const varying = drawable.value.filter(({ first, last, min, max }) => first !== min || last !== max)
    const candidates = [...bound.map(({ column }) => columns.value[column]), ...varying, ...drawable.value]
    return candidates
      .filter((column) => drawable.value.includes(column))
      .slice(0, 1)
      .map(({ name }) => name)
  }

  const plotted = computed(() => {
    const present = (ticked.value ?? []).filter((name) => drawable.value.some((column) => column.name === name))
    return present.length > 0 ? present : likeliest()
  })

  function show(name: string): void {
    ticked.value = [...plotted.value.filter((other) => other !== name), name].slice(-MOST_CHARTS)
  }

  function toggle(name: string): void {
    if (plotted.value.includes(name)) ticked.value = plotted.value.filter((other) => other !== name)
    else show(name)
  }

  const recipes = computed(() =>
    plotted.value.map((name) => {
      const source = { file: file.value, column: columns.value.findIndex((column) => column.name === name) }
      return {
        kind: 'recordings.column',
        parameters: { data: inspections.readableRequest, column: referenceTo(inspections.readable, source) },
      }
    }),
  )

  const shift = computed(() => timeShifts(inspections.readable)[file.value] ?? 0)

  return { plotted, toggle, show, recipes, shift }
}
