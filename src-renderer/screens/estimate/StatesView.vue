<script setup lang="ts">
import { STATE_CHARTS } from '../../../src-core/figures/estimate.ts'
import ChartStack from './ChartStack.vue'
import { chartsAmong, type FinishedRun } from './recipes.ts'

defineProps<{ runs: readonly FinishedRun[] }>()
</script>

<template>
  <ChartStack :runs="runs" :charts="chartsAmong(runs[0], STATE_CHARTS)" />
</template>
