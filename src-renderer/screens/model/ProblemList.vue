<script setup lang="ts">
import { CircleAlert } from 'lucide-vue-next'
import { useModelViewStore } from '../../stores/model-view.ts'
import { useModelStore } from '../../stores/model.ts'

const store = useModelStore()
const view = useModelViewStore()
</script>

<template>
  <div v-if="store.problems.length > 0" class="problems" role="group" aria-label="Problems" aria-live="polite">
    <button
      v-for="(problem, i) in store.problems"
      :key="i"
      class="item"
      title="Show in the text"
      @click="view.reveal(problem)"
    >
      <CircleAlert class="sign" />
      <span class="place muted">{{ problem.line }}:{{ problem.column }}</span>
      <span>{{ problem.message }}</span>
    </button>
  </div>
</template>

<style scoped>
.problems {
  flex: none;
  max-height: 25%;
  overflow: auto;
  border-top: 1px solid var(--border);
  background: var(--danger-soft);
  font-size: var(--font-small);
}

.item {
  align-items: start;
  overflow-wrap: anywhere;
}

.sign {
  color: var(--danger);
}

.place {
  flex: none;
  font-variant-numeric: tabular-nums;
}
</style>
