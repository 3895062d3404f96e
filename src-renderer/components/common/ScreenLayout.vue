<script setup lang="ts">
const { sideWidth = 264 } = defineProps<{ title: string; sideWidth?: number }>()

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
      <h1 :style="$slots.side && { width: `${sideWidth - 20}px` }">{{ title }}</h1>
      <div class="row grow"><slot name="toolbar" /></div>
      <slot name="actions" />
    </header>
    <div v-if="$slots.side" class="side" :style="{ width: `${sideWidth}px` }"><slot name="side" /></div>
    <div class="content stack"><slot /></div>
  </div>
</template>

<style scoped>
.screen {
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

.side {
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
