// Undo and redo act on the screen on show, so that nothing changes out of sight.
import { useDebounceFn } from '@vueuse/core'
import { watch } from 'vue'
import type { SectionName } from '../../src-core/project/project.ts'
import { useModelStore } from '../stores/model.ts'
import { type ScreenName, useNavigationStore } from '../stores/navigation.ts'
import { useProjectStore } from '../stores/project.ts'
import { useReportStore } from '../stores/report.ts'
import { type Section, useSections } from '../stores/sections.ts'

const SECTION_OF: Partial<Record<ScreenName, SectionName>> = { data: 'data' }
/** Changes closer together than this, as in a drag, are one step. */
const PAUSE_MS = 400
const MAX_STEPS = 100

export type Direction = 'undo' | 'redo'
type History = Record<Direction, () => void>

function trackSection(section: Section<unknown>, generation: () => number): History {
  const state = (): string => JSON.stringify(section.snapshot())
  let [past, present, future] = [[] as string[], state(), [] as string[]]

  function commit(): void {
    if (state() !== present) [past, present, future] = [[...past, present].slice(-MAX_STEPS), state(), []]
  }

  function step(from: string[], to: string[]): void {
    const target = from.pop()
    if (target === undefined) return
    to.push(present)
    section.restore(JSON.parse(target))
    present = state()
  }

  watch(state, useDebounceFn(commit, PAUSE_MS))
  watch(generation, () => ([past, present, future] = [[], state(), []]), { flush: 'post' })
  return {
    undo: () => (commit(), step(past, future)),
    redo: () => (commit(), step(future, past)),
  }
}

export function useHistory(): (direction: Direction) => void {
  const [sections, project, navigation] = [useSections(), useProjectStore(), useNavigationStore()]
  const histories = new Map<string, History>([
    ['model', useModelStore()],
    ['report', useReportStore()],
  ])
  for (const [screen, section] of Object.entries(SECTION_OF)) {
    histories.set(
      screen,
      trackSection(sections[section], () => project.generation),
    )
  }
  return (direction) => histories.get(navigation.screen)?.[direction]()
}
