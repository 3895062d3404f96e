<script setup lang="ts" generic="Value extends string | number">
// The platform's own list, which keyboards and screen readers already know.
import { computed } from 'vue'

interface Choice {
  value: Value
  label: string
  disabled?: boolean
}

const props = defineProps<{ label: string; choices: readonly (Value | Choice)[] }>()
const value = defineModel<Value>()

const options = computed(() =>
  props.choices.map((choice): Choice =>
    typeof choice === 'object' ? choice : { value: choice, label: String(choice) },
  ),
)
</script>

<template>
  <select v-model="value" :aria-label="label">
    <option v-for="option in options" :key="option.value" :value="option.value" :disabled="option.disabled">
      {{ option.label }}
    </option>
  </select>
</template>

<style scoped>
select {
  min-width: 0;
  height: 24px;
  padding: 0 2px;
  border: 1px solid var(--border-strong);
  border-radius: 4px;
  background: var(--surface);
  color: inherit;
  font: var(--font-small) var(--font);
  text-overflow: ellipsis;
}

select:hover {
  border-color: var(--accent);
}
</style>
