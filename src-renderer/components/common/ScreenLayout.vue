<script setup lang="ts">
defineProps<{ title: string }>()

defineSlots<{
  /** Beside the title: tabs, or what is being shown. */
  toolbar?(): unknown
  /** At the right of the title bar. */
  actions?(): unknown
  /** The settings, as `SideSection`s. */
  side?(): unknown
  /** A scrolling column of `PanelCard`s. */
  default(): unknown
}>()
</script>

<template>
  <div class="screen">
    <header class="row">
      <h1 :class="{ 'over-side': $slots.side }">{{ title }}</h1>
      <div class="row grow"><slot name="toolbar" /></div>
      <slot name="actions" />
    </header>
    <div v-if="$slots.side" class="side"><slot name="side" /></div>
    <div class="content stack"><slot /></div>
  </div>
</template>

<style scoped>
.screen {
  --side-width: 280px;

  display: grid;
  grid-template: 40px minmax(0, 1fr) / auto minmax(0, 1fr);
  flex: 1;
  min-height: 0;
}

header {
  grid-column: 1 / -1;
  padding: 0 var(--pad);
  border-bottom: 1px solid var(--border);
  background: var(--surface);
}

h1 {
  flex: none;
  padding-right: var(--gap);
  font-size: 14px;
  font-weight: 600;
}

.over-side {
  width: calc(var(--side-width) - var(--pad));
}

.side {
  width: var(--side-width);
  overflow: hidden auto;
  border-right: 1px solid var(--border);
  background: var(--surface);
}

.content {
  grid-column: 2;
  overflow: auto;
  padding: var(--gap);
}
</style>
