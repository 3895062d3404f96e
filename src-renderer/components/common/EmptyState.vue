<script setup lang="ts">
import { NSpin } from 'naive-ui'
import type { Component } from 'vue'

defineProps<{
  title: string
  /** What to do next. The slot holds the buttons that do it. */
  text?: string
  icon?: Component
  loading?: boolean
}>()
</script>

<template>
  <div class="empty stack">
    <NSpin v-if="loading" :size="24" />
    <component :is="icon" v-else-if="icon" :stroke-width="1.5" class="picture muted" />
    <h2>{{ title }}</h2>
    <p v-if="text" class="muted">{{ text }}</p>
    <div v-if="$slots.default" class="row"><slot /></div>
  </div>
</template>

<style scoped>
.empty {
  flex: 1;
  align-items: center;
  justify-content: center;
  padding: 24px;
  text-align: center;
}

.picture {
  width: 32px;
  height: 32px;
}

h2 {
  font-size: 14px;
  font-weight: 600;
}

p {
  max-width: 440px;
}
</style>
