<script setup lang="ts">
defineProps<{ label: string; help?: string; error?: string }>()
</script>

<template>
  <label class="field" :title="help">
    <span>{{ label }}</span>
    <slot />
    <span v-if="error" class="error" role="alert">{{ error }}</span>
  </label>
</template>

<style scoped>
.field {
  display: grid;
  grid-template-columns: minmax(0, 1fr) minmax(0, var(--control-width, 1fr));
  align-items: center;
  gap: 2px var(--gap);
  min-height: 24px;
}

.error {
  grid-column: 1 / -1;
  color: var(--danger);
  font-size: var(--font-small);
}
</style>
