<script setup lang="ts">
import { ArrowDown, ArrowUp, Split, Trash2 } from 'lucide-vue-next'
import { NInput } from 'naive-ui'
import { computed } from 'vue'
import { type Figure, panelLetter } from '../../../src-core/figures/figure.ts'
import { type Axis, axisTitle } from '../../../src-core/figures/spec.ts'
import FormField from '../../components/common/FormField.vue'
import IconButton from '../../components/common/IconButton.vue'
import SideSection from '../../components/common/SideSection.vue'
import { useReportStore } from '../../stores/report.ts'
import LimitsField from './LimitsField.vue'

const props = defineProps<{ figure: Figure; index: number; axes?: Record<'x' | 'y', Axis> }>()
const report = useReportStore()
const panel = computed(() => props.figure.panels[props.index])
const count = computed(() => props.figure.panels.length)
</script>

<template>
  <SideSection :title="count > 1 ? `Panel (${panelLetter(index)})` : 'Chart'" class="panel-settings">
    <template v-if="count > 1" #actions>
      <div class="actions">
        <IconButton
          :icon="ArrowUp"
          label="Move the panel up"
          size="tiny"
          :disabled="index === 0"
          @click="report.movePanel(index, index - 1)"
        />
        <IconButton
          :icon="ArrowDown"
          label="Move the panel down"
          size="tiny"
          :disabled="index === count - 1"
          @click="report.movePanel(index, index + 1)"
        />
        <IconButton :icon="Split" label="Make it a figure of its own" size="tiny" @click="report.detachPanel(index)" />
        <IconButton :icon="Trash2" label="Remove the panel" size="tiny" @click="report.removePanel(index)" />
      </div>
    </template>
    <FormField label="Title">
      <NInput
        size="small"
        placeholder="None"
        :value="panel.title"
        @update:value="report.editPanel(index, { title: $event })"
      />
    </FormField>
    <template v-for="direction in ['x', 'y'] as const" :key="direction">
      <FormField :label="`${direction} title`">
        <NInput
          size="small"
          :placeholder="axes ? axisTitle(axes[direction]) : ''"
          :value="panel[`${direction}Title`] ?? ''"
          @update:value="report.editPanel(index, { [`${direction}Title`]: $event || undefined })"
        />
      </FormField>
      <LimitsField
        v-if="!axes?.[direction].time"
        :label="`${direction} range`"
        :drawn="axes?.[direction].range"
        :model-value="panel[direction]"
        @update:model-value="report.editPanel(index, { [direction]: $event })"
      />
    </template>
  </SideSection>
</template>

<style scoped>
.actions {
  display: flex;
}
</style>
