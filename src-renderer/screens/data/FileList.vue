<script setup lang="ts">
import { CircleAlert, FileText, X } from 'lucide-vue-next'
import { fileLabel } from '../../../src-core/data/bind.ts'
import IconButton from '../../components/common/IconButton.vue'
import SideSection from '../../components/common/SideSection.vue'
import { useInspectionsStore } from '../../stores/data-inspections.ts'
import { useDataStore } from '../../stores/data.ts'

const data = useDataStore()
const inspections = useInspectionsStore()
const hasProblem = (path: string) => !!(inspections.readings.get(path)?.error ?? inspections.inspected(path)?.problem)
</script>

<template>
  <SideSection title="Files">
    <ul>
      <li v-for="path in data.paths" :key="path" class="row">
        <button class="item" :aria-current="path === data.selected?.path" :title="path" @click="data.select(path)">
          <CircleAlert v-if="hasProblem(path)" class="problem" aria-label="Needs attention" />
          <FileText v-else />
          <span class="truncate">{{ fileLabel(path, data.paths) }}</span>
        </button>
        <IconButton :icon="X" :label="`Remove ${fileLabel(path, data.paths)}`" size="tiny" @click="data.remove(path)" />
      </li>
    </ul>
  </SideSection>
</template>

<style scoped>
ul {
  margin: 0;
  padding: 0;
}

li {
  gap: 2px;
}

.problem {
  color: var(--danger);
}
</style>
