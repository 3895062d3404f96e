<script setup lang="ts">
import { Pin, Redo2, Undo2 } from 'lucide-vue-next'
import { NButton } from 'naive-ui'
import EmptyState from '../../components/common/EmptyState.vue'
import IconButton from '../../components/common/IconButton.vue'
import ScreenLayout from '../../components/common/ScreenLayout.vue'
import { useNavigationStore } from '../../stores/navigation.ts'
import { useReportStore } from '../../stores/report.ts'
import FigureEditor from './FigureEditor.vue'
import FigureList from './FigureList.vue'
import ReportSettings from './ReportSettings.vue'

const report = useReportStore()
const navigation = useNavigationStore()
</script>

<template>
  <ScreenLayout title="Report" :side-width="216">
    <template #actions>
      <IconButton :icon="Undo2" label="Undo" :disabled="!report.canUndo" @click="report.undo" />
      <IconButton :icon="Redo2" label="Redo" :disabled="!report.canRedo" @click="report.redo" />
    </template>
    <template #side>
      <FigureList />
      <ReportSettings />
    </template>
    <FigureEditor v-if="report.figure" :key="report.selected" :figure="report.figure" />
    <EmptyState
      v-else
      :icon="Pin"
      title="No figures yet"
      text="Every chart has a pin at its top right corner. Zoom to what matters and pin it, as a figure or as a panel of one."
    >
      <NButton @click="navigation.go('estimate')">Go to Estimate</NButton>
    </EmptyState>
  </ScreenLayout>
</template>
