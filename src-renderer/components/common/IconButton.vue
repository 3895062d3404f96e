<script setup lang="ts">
import { NButton } from 'naive-ui'
import type { Component } from 'vue'

const { size = 'small' } = defineProps<{ icon: Component; label: string; size?: 'tiny' | 'small' | 'medium' }>()
</script>

<template>
  <NButton quaternary :size="size" :aria-label="label" :title="label" class="icon-button">
    <template #icon><component :is="icon" /></template>
  </NButton>
</template>

<style scoped>
.icon-button {
  padding: 0 5px;
}
</style>
