<script setup lang="ts" generic="Value extends string">
// A setting that is guessed until the user chooses. The first entry shows the guess, and goes back to it.
import { computed } from 'vue'
import FormField from '../../components/common/FormField.vue'
import SelectField from '../../components/common/SelectField.vue'

const props = defineProps<{
  label: string
  choices: readonly Value[]
  /** What to show for a choice, where that is not the choice itself. */
  labels?: ReadonlyMap<string, string>
  found?: string
  otherwise?: string
  help?: string
}>()
const value = defineModel<Value | undefined>()

const options = computed(() => {
  const automatic = value.value === undefined ? (props.found ? `${props.found} (auto)` : props.otherwise) : undefined
  const names = new Set([...props.choices, ...(value.value === undefined ? [] : [value.value])])
  return [
    { value: '', label: automatic ?? 'auto' },
    ...[...names].map((name) => ({ value: name, label: props.labels?.get(name) ?? name })),
  ]
})
</script>

<template>
  <FormField :label="label" :help="help">
    <SelectField
      :label="label"
      :choices="options"
      :model-value="value ?? ''"
      @update:model-value="value = ($event || undefined) as Value | undefined"
    />
  </FormField>
</template>
