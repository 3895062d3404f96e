<script setup lang="ts">
defineProps<{
  title?: string
  /** A few muted words after the title. */
  note?: string
  /** No padding, for a table or an editor. */
  flush?: boolean
  /** Takes the height that is left, and scrolls inside. */
  fill?: boolean
}>()
</script>

<template>
  <section class="panel" :class="{ fill }" :aria-label="title">
    <header v-if="title" class="row">
      <h2>{{ title }}</h2>
      <span class="hint grow truncate" :title="note">{{ note }}</span>
      <slot name="actions" />
    </header>
    <div class="body stack" :class="{ flush }"><slot /></div>
  </section>
</template>

<style scoped>
.panel {
  display: flex;
  flex: none;
  flex-direction: column;
  min-width: 0;
  overflow: hidden;
  border: 1px solid var(--border);
  border-radius: var(--radius);
  background: var(--surface);
}

.fill {
  flex: 1;
  min-height: 0;
}

header {
  flex: none;
  min-height: 32px;
  padding: 0 var(--gap) 0 var(--pad);
  border-bottom: 1px solid var(--border);
}

h2 {
  font-size: 13px;
  font-weight: 600;
}

.body {
  flex: 1;
  min-height: 0;
  overflow: auto;
  padding: var(--gap) var(--pad);
}

.flush {
  gap: 0;
  padding: 0;
}
</style>
