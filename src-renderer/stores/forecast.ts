import { defineStore } from 'pinia'
import { ref, toRaw } from 'vue'
import { type SavedForecast, savedForecastSchema } from '../../src-core/filters/forecast.ts'

export const useForecastStore = defineStore('forecast', () => {
  const horizon = ref(savedForecastSchema.parse({}))
  const snapshot = (): SavedForecast => ({ ...horizon.value, inputs: { ...toRaw(horizon.value.inputs) } })
  const restore = (saved: Partial<SavedForecast> = {}): void => void (horizon.value = savedForecastSchema.parse(saved))
  return { horizon, snapshot, restore }
})
