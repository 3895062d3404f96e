import { ChartSpline, Crosshair, FileText, House, Sigma, Table2, Zap } from 'lucide-vue-next'
import { type Component, defineAsyncComponent } from 'vue'
import type { ScreenName } from '../stores/navigation.ts'

interface Screen {
  title: string
  icon: Component
  component: Component
}

const screen = (title: string, icon: Component, load: () => Promise<Component>): Screen => ({
  title,
  icon,
  component: defineAsyncComponent(load),
})

/** Only the screen on show is mounted: what must outlast a visit lives in a store. */
export const SCREENS: Record<ScreenName, Screen> = {
  start: screen('Start', House, () => import('../screens/start/StartScreen.vue')),
  model: screen('Model', Sigma, () => import('../screens/model/ModelScreen.vue')),
  data: screen('Data', Table2, () => import('../screens/data/DataScreen.vue')),
  estimate: screen('Estimate', ChartSpline, () => import('../screens/estimate/EstimateScreen.vue')),
  jumps: screen('Jumps', Zap, () => import('../screens/jumps/JumpsScreen.vue')),
  observer: screen('Observer', Crosshair, () => import('../screens/observer/ObserverScreen.vue')),
  report: screen('Report', FileText, () => import('../screens/report/ReportScreen.vue')),
}
