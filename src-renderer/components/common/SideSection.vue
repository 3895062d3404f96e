<script setup lang="ts">
defineProps<{ title: string }>()
</script>

<template>
  <section class="side-section stack" :aria-label="title">
    <header class="row">
      <h2 class="eyebrow grow truncate">{{ title }}</h2>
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
</style>
