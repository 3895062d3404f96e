<script setup lang="ts">
import { CircleAlert, Monitor, Moon, Sun, X } from 'lucide-vue-next'
import { NButton } from 'naive-ui'
import { computed } from 'vue'
import IconButton from '../components/common/IconButton.vue'
import { useActivityStore } from '../stores/activity.ts'
import { useAppearanceStore } from '../stores/appearance.ts'
import { useProjectStore } from '../stores/project.ts'

const THEMES = {
  system: { icon: Monitor, next: 'light' },
  light: { icon: Sun, next: 'dark' },
  dark: { icon: Moon, next: 'system' },
} as const

const activity = useActivityStore()
const appearance = useAppearanceStore()
const project = useProjectStore()
const theme = computed(() => THEMES[appearance.choice])
</script>

<template>
  <footer class="status row">
    <div class="row grow" :class="activity.message?.tone" role="status">
      <template v-if="activity.message">
        <CircleAlert v-if="activity.message.tone === 'error'" />
        <span class="truncate" :title="activity.message.text">{{ activity.message.text }}</span>
        <IconButton :icon="X" label="Dismiss" size="tiny" @click="activity.message = undefined" />
      </template>
    </div>
    <div v-for="{ id, label, progress, cancel } in activity.activities" :key="id" class="activity row">
      <span class="truncate">{{ label }}</span>
      <progress v-if="progress === undefined" :aria-label="label" />
      <progress v-else :aria-label="label" :value="progress" />
      <NButton size="tiny" :aria-label="`Cancel: ${label}`" @click="cancel">Cancel</NButton>
    </div>
    <span class="truncate" :title="project.path">{{ project.name }}{{ project.edited ? ' (unsaved)' : '' }}</span>
    <IconButton
      :icon="theme.icon"
      :label="`Theme: ${appearance.choice}`"
      size="tiny"
      @click="appearance.choice = theme.next"
    />
  </footer>
</template>

<style scoped>
.status {
  grid-column: 1 / -1;
  gap: var(--pad);
  padding: 0 var(--gap) 0 var(--pad);
  border-top: 1px solid var(--border);
  color: var(--text-muted);
  font-size: var(--font-small);
}

.error {
  color: var(--danger);
}

/* Quick work ends before it shows, so the bar does not flicker while a slider moves. */
.activity {
  animation: appear 0s 250ms backwards;
}

@keyframes appear {
  from {
    visibility: hidden;
  }
}

progress {
  width: 120px;
  height: 12px;
  accent-color: var(--accent);
}
</style>
