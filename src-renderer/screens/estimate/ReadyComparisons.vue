<script setup lang="ts">
import SideSection from '../../components/common/SideSection.vue'
import { useRunsStore } from '../../stores/runs.ts'

const runs = useRunsStore()
</script>

<template>
  <SideSection v-if="runs.comparisons.length > 0" title="Ready comparisons">
    <button v-for="(each, index) in runs.comparisons" :key="index" class="item" @click="runs.showComparison(each)">
      <span class="title">{{ each.title }}</span>
      <span class="hint">{{ each.note }}</span>
    </button>
  </SideSection>
</template>

<style scoped>
.item {
  flex-direction: column;
  align-items: start;
  gap: 1px;
  border: 1px solid var(--border);
}

.title {
  color: var(--accent);
}
</style>
