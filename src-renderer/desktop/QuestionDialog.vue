<script setup lang="ts">
import { NCard, NModal } from 'naive-ui'

defineProps<{ title: string }>()
defineEmits<{ dismiss: [] }>()
</script>

<template>
  <NModal show :mask-closable="false" @update:show="$emit('dismiss')">
    <NCard class="question" size="small" role="alertdialog" aria-modal="true" :aria-label="title" :title="title">
      <div class="stack">
        <slot />
        <div class="row answers"><slot name="answers" /></div>
      </div>
    </NCard>
  </NModal>
</template>

<style scoped>
.question {
  width: min(480px, 92vw);
  overflow-wrap: anywhere;
}

/* The first answer has the focus, and stands at the right. */
.answers {
  flex-direction: row-reverse;
  margin-top: var(--gap);
}
</style>
