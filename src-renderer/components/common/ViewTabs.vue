<script setup lang="ts" generic="Name extends string">
const props = defineProps<{ label: string; tabs: readonly { name: Name; title: string }[] }>()
const selected = defineModel<Name>({ required: true })

function move(event: KeyboardEvent, from: number, by: number): void {
  const to = (from + by + props.tabs.length) % props.tabs.length
  selected.value = props.tabs[to].name
  const buttons = (event.target as HTMLElement).parentElement?.querySelectorAll('button')
  buttons?.[to].focus()
}
</script>

<template>
  <div class="tabs" role="tablist" :aria-label="label">
    <button
      v-for="({ name, title }, index) in tabs"
      :key="name"
      class="item"
      role="tab"
      :aria-selected="name === selected"
      :tabindex="name === selected ? 0 : -1"
      @click="selected = name"
      @keydown.left="move($event, index, -1)"
      @keydown.right="move($event, index, 1)"
    >
      {{ title }}
    </button>
  </div>
</template>

<style scoped>
.tabs {
  display: flex;
  gap: 2px;
  overflow-x: auto;
}

.item {
  flex: none;
  width: auto;
  color: var(--text-muted);
}

.item[aria-selected='true'] {
  background: var(--accent-soft);
  color: var(--accent);
}
</style>
