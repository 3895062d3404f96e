<script setup lang="ts">
import EmptyState from '../../components/common/EmptyState.vue'
import ScreenLayout from '../../components/common/ScreenLayout.vue'
</script>

<template>
  <ScreenLayout title="Observer"><EmptyState title="Nothing to show" /></ScreenLayout>
</template>
