import { defineStore } from 'pinia'
import { computed, ref, shallowRef } from 'vue'
import { everyMethod, isStale, type Run, sameSettings, savedRuns, withFinished } from '../../src-core/runs/list.ts'
import {
  type Comparison,
  type Problem,
  type SavedRun,
  type SavedRuns,
  savedRunsSchema,
  type ViewName,
} from '../../src-core/runs/settings.ts'
import type { Outcome } from '../../src-core/runs/summary.ts'
import { call } from '../service/index.ts'
import type { Control } from './activity.ts'
import { useDataStore } from './data.ts'
import { useLatest } from './latest.ts'
import { useMethodStore } from './method.ts'
import { useModelStore } from './model.ts'

export const useRunsStore = defineStore('runs', () => {
  const [models, data, method] = [useModelStore(), useDataStore(), useMethodStore()]
  const work = useLatest<void>('Estimating')
  const runs = shallowRef<Run[]>([])
  const selectedId = ref<number>()
  const view = ref<ViewName>('states')
  const comparisons = shallowRef<Comparison[]>([])
  const seeds = ref(savedRunsSchema.parse({}).seeds)
  let nextId = 0

  const problem = computed((): Problem => ({ model: models.request, data: data.request }))
  const isReady = computed(() => !!models.model && data.hasData)
  const stale = computed(() => new Set(runs.value.filter((run) => isStale(run, problem.value))))
  const selected = computed(() => runs.value.find(({ id }) => id === selectedId.value) ?? runs.value.at(-1))
  /** The selected run, then those laid over it. */
  const drawn = computed(() =>
    selected.value ? [selected.value, ...runs.value.filter((run) => run.overlaid && run !== selected.value)] : [],
  )

  function change(id: number, part: Partial<Run>): void {
    runs.value = runs.value.map((run) => (run.id === id ? { ...run, ...part } : run))
  }

  /** Gives the run's id. With `inPlaceOf`, that run is replaced even if it is overlaid. */
  function record(settings: SavedRun, ranOn: Problem, outcome: Outcome, inPlaceOf?: number): number {
    const { label, method, options } = settings
    const [before, id] = [selected.value, nextId++]
    const replacing = runs.value.find((run) => run.id === inPlaceOf)
    runs.value = withFinished(runs.value, { id, label, method, options, problem: ranOn, outcome }, replacing)
    selectedId.value = before && runs.value.includes(before) ? before.id : id
    return id
  }

  /** One run takes every core; several take one each, and are listed as they finish. */
  async function execute(wanted: (SavedRun & { id?: number })[], control: Control): Promise<number[]> {
    const ranOn = problem.value
    const ids: number[] = []
    function finish(index: number, outcome: Outcome): void {
      if (!control.signal.aborted) ids[index] ??= record(wanted[index], ranOn, outcome, wanted[index].id)
    }
    const settings = wanted.map(({ method, options }) => ({ method, options }))
    if (wanted.length === 1) {
      finish(0, { summary: await call('runs.run', { ...ranOn, ...settings[0], detail: 'display' }, control) })
      return ids
    }
    const outcomes = await call(
      'runs.compare',
      { ...ranOn, runs: settings },
      {
        signal: control.signal,
        onProgress(fraction, _label, finished) {
          control.onProgress(fraction)
          if (finished) finish(finished.index, finished.outcome)
        },
      },
    )
    outcomes.forEach((outcome, index) => finish(index, outcome))
    return ids
  }

  async function start(wanted: SavedRun[], afterwards?: (ids: number[]) => void): Promise<void> {
    if (!isReady.value || wanted.length === 0) return
    await work.run(async (control) => {
      const ids = await execute(wanted, control)
      if (!control.signal.aborted) afterwards?.(ids)
    })
  }

  const run = (): Promise<void> => start([method.settings], ([id]) => (selectedId.value = id))

  /** Runs these again, each in its own place in the list. */
  const refresh = (outdated: Run[]): Promise<void> => start(outdated)

  /** Brings the runs on show up to date, but for one that is being compared with its own successor. */
  function runAgain(): Promise<void> {
    const successorOf = (old: Run): Run | undefined =>
      runs.value.find((each) => !stale.value.has(each) && sameSettings(each, old))
    selectedId.value = selected.value && (successorOf(selected.value) ?? selected.value).id
    return refresh(drawn.value.filter((each) => !successorOf(each)))
  }

  function compareAll(): Promise<void> {
    view.value = 'compare'
    return start(models.model ? everyMethod(models.model, method.options) : [])
  }

  function showComparison(comparison: Comparison): Promise<void> {
    view.value = comparison.view
    return start(comparison.runs, (ids) => {
      runs.value = runs.value.map((each) => ({ ...each, overlaid: ids.includes(each.id) }))
      select(ids[0])
    })
  }

  /** The runs that another seed would change. */
  const random = computed(() =>
    runs.value.filter((each) => !stale.value.has(each) && each.outcome?.summary?.options.seed !== undefined),
  )

  async function repeatOverSeeds(): Promise<void> {
    const repeated = random.value
    const input = {
      ...problem.value,
      runs: repeated.map(({ method, options }) => ({ method, options })),
      seeds: seeds.value,
    }
    await work.run(async (control) => {
      const repeats = await call('runs.repeat', input, control)
      repeated.forEach(({ id }, index) => change(id, { repeats: repeats[index] }))
    })
  }

  /** The form then shows the run's own settings. */
  function select(id: number): void {
    selectedId.value = id
    if (selected.value) method.adopt(selected.value)
  }

  function remove(unwanted: readonly Run[]): void {
    runs.value = runs.value.filter((each) => !unwanted.includes(each))
  }

  const snapshot = (): SavedRuns => ({
    method: method.name,
    options: method.options,
    runs: savedRuns(runs.value),
    comparisons: comparisons.value,
    seeds: seeds.value,
  })

  function restore(given: Partial<SavedRuns> = {}): void {
    const saved = savedRunsSchema.parse(given)
    work.clear()
    method.adopt(saved)
    runs.value = saved.runs.map((each, colour) => ({ ...each, id: nextId++, colour }))
    selectedId.value = runs.value.find((each) => sameSettings(each, method.settings))?.id
    comparisons.value = saved.comparisons
    seeds.value = saved.seeds
    view.value = 'states'
  }

  return {
    ...{ work, runs, view, comparisons, seeds, problem, isReady, stale, selected, drawn, random },
    ...{ run, refresh, runAgain, compareAll, showComparison, repeatOverSeeds, cancel: work.cancel },
    ...{ select, change, remove, snapshot, restore },
  }
})
