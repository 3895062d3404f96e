<script setup lang="ts">
import { computed } from 'vue'
import { formatValue } from '../../../src-core/figures/chart/scale.ts'
import { toRows } from '../../../src-core/numerics/matrix.ts'
import FormField from '../../components/common/FormField.vue'
import NumberField from '../../components/common/NumberField.vue'
import SideSection from '../../components/common/SideSection.vue'
import { useObserverStore } from '../../stores/observer.ts'

const store = useObserverStore()
const report = computed(() => (store.gain.error ? undefined : store.gain.result))

/** They stay on show while the gain fails, since a bad one may be why. */
const coordinates = computed(() => {
  const chosen = new Map(store.design.at.map(({ name, value }) => [name, value]))
  return store.coordinates.map((name) => {
    const value = report.value?.point.find((each) => each.name === name)?.value
    return { name, chosen: chosen.get(name), placeholder: value === undefined ? '' : formatValue(value) }
  })
})
</script>

<template>
  <SideSection title="Gain">
    <div v-if="report" class="scroll">
      <table class="table" aria-label="Gain">
        <thead>
          <tr>
            <th>K</th>
            <th v-for="name in report.columns" :key="name" class="number">{{ name }}</th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="(row, i) in toRows(report.gain)" :key="i">
            <td>{{ report.rows[i] }}</td>
            <td v-for="(entry, j) in row" :key="j" class="number" :title="String(entry)">
              {{ formatValue(entry, 5) }}
            </td>
          </tr>
        </tbody>
      </table>
    </div>
    <FormField
      v-for="{ name, chosen, placeholder } in coordinates"
      :key="name"
      :label="`At ${name}`"
      help="The gain depends on this. It sets the value shown and exported, not the run's."
    >
      <NumberField
        :model-value="chosen"
        :label="`At ${name}`"
        :placeholder="placeholder"
        optional
        @update:model-value="store.operateAt(name, $event)"
      />
    </FormField>
  </SideSection>
</template>

<style scoped>
.scroll {
  max-height: 160px;
  overflow: auto;
}

.table :is(th, td) {
  padding-block: 2px;
}
</style>
