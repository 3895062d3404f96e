<script setup lang="ts">
import { computed } from 'vue'
import type { ChartChoice } from '../../../src-core/figures/estimate.ts'
import ChartView from '../../components/chart/ChartView.vue'
import { useRunsStore } from '../../stores/runs.ts'
import { type FinishedRun, recipeFor } from './recipes.ts'

const props = defineProps<{ runs: readonly FinishedRun[]; chart: ChartChoice }>()
const store = useRunsStore()
// The ids ask for a new picture after a rerun with the same settings, whose recording may have changed on disk.
const recipe = computed(() => ({
  ...recipeFor(props.runs, props.chart, store.problem),
  revision: props.runs.map(({ id }) => id),
}))
</script>

<template>
  <ChartView :recipe="recipe" />
</template>
