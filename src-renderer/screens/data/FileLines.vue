<script setup lang="ts">
import type { Outline } from '../../../src-core/data/summary.ts'

const { outline, faulty } = defineProps<{ outline: Outline; faulty?: number }>()

function roleOf(line: number): string {
  const { headerLine, dataLine = 0 } = outline.found
  return line === faulty ? 'faulty' : line === headerLine ? 'names' : line < dataLine ? 'muted' : ''
}
</script>

<template>
  <div class="lines" tabindex="0" aria-label="The file's first lines">
    <pre
      v-for="(text, index) in outline.lines"
      :key="index"
      :class="roleOf(index + 1)"
    ><span class="muted">{{ index + 1 }}</span>{{ text }}</pre>
  </div>
</template>

<style scoped>
.lines {
  display: grid;
  align-content: start;
  overflow: auto;
  padding-block: 4px;
}

pre {
  margin: 0;
  tab-size: 14;
}

span {
  display: inline-block;
  width: 40px;
  padding-right: var(--pad);
  text-align: right;
  user-select: none;
}

.names {
  background: var(--accent-soft);
}

.faulty {
  background: var(--danger-soft);
}
</style>
