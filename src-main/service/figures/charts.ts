import { InputError } from '../../../src-core/errors.ts'
import type { ChartRecipe } from '../../../src-core/figures/recipe.ts'
import { SNAPSHOT_KIND, snapshotSchema } from '../../../src-core/figures/snapshot.ts'
import type { ChartSpec } from '../../../src-core/figures/spec.ts'
import { forecastCharts } from '../forecast/charts.ts'
import { describeIssues } from '../../../src-core/wire/issues.ts'
import type { CallContext } from '../frame/endpoint.ts'
import { jumpsCharts } from '../jumps/charts.ts'
import { modelCharts } from '../model/charts.ts'
import { observerCharts } from '../observer/charts.ts'
import { recordingsCharts } from '../recordings/charts.ts'
import { runsCharts } from '../runs/charts.ts'
import { variationCharts } from '../variation/charts.ts'
import { type ChartProvider, defineChart } from './provider.ts'

/** Every kind of recipe. Project files keep these names. */
const PROVIDERS: Readonly<Record<string, ChartProvider>> = {
  [SNAPSHOT_KIND]: defineChart({ parameters: snapshotSchema, build: (spec) => spec }),
  ...forecastCharts,
  ...jumpsCharts,
  ...modelCharts,
  ...observerCharts,
  ...recordingsCharts,
  ...runsCharts,
  ...variationCharts,
}

const MOST_CHARTS = 64
const MOST_BYTES = 1024 * 2 ** 20

/** The charts built lately, the most recently used last. */
const recent = new Map<string, ChartSpec>()

/** With `reuse`, as during a pan, a chart that was built lately is not built again. */
export async function buildChart(recipe: ChartRecipe, context: CallContext, reuse = false): Promise<ChartSpec> {
  const key = JSON.stringify(recipe)
  const spec = (reuse && recent.get(key)) || (await provide(recipe, context))
  recent.delete(key)
  recent.set(key, spec)
  for (const oldest of recent.keys()) {
    if (oldest === key || (recent.size <= MOST_CHARTS && bytesHeld() <= MOST_BYTES)) break
    recent.delete(oldest)
  }
  return spec
}

async function provide({ kind, parameters }: ChartRecipe, context: CallContext): Promise<ChartSpec> {
  if (!Object.hasOwn(PROVIDERS, kind))
    throw new InputError(`This version of Driftscope has no chart of kind "${kind}".`)
  const parsed = PROVIDERS[kind].parameters.safeParse(parameters)
  if (!parsed.success)
    throw new InputError(`The settings of a "${kind}" chart are wrong: ${describeIssues(parsed.error)}`)
  return PROVIDERS[kind].build(parsed.data, context)
}

/** Charts of one result share its arrays, which count once. */
function bytesHeld(): number {
  const fields = [...recent.values()].flatMap(({ layers }) =>
    layers.flatMap((layer): unknown[] => Object.values(layer)),
  )
  const buffers = new Set(fields.filter(ArrayBuffer.isView).map(({ buffer }) => buffer))
  return [...buffers].reduce((sum, { byteLength }) => sum + byteLength, 0)
}
