<script setup lang="ts">
defineProps<{ title: string }>()
</script>

<template>
  <section class="side-section stack" :aria-label="title">
    <header class="row">
      <h2 class="grow truncate">{{ title }}</h2>
      <slot name="actions" />
    </header>
    <slot />
  </section>
</template>

<style scoped>
.side-section {
  gap: 6px;
  padding: 10px var(--pad) var(--pad);
}

.side-section + .side-section {
  border-top: 1px solid var(--border);
}

h2 {
  color: var(--text-muted);
  font-size: 11px;
  font-weight: 600;
  letter-spacing: 0.05em;
  text-transform: uppercase;
}
</style>
