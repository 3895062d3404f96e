import { computed, type ComputedRef, type Ref, ref, shallowReactive } from 'vue'

export interface TextHistory {
  text: Readonly<Ref<string>>
  canUndo: ComputedRef<boolean>
  canRedo: ComputedRef<boolean>
  /** Edits that follow each other closely with the same `gesture`, such as typing or a drag, are undone as one. */
  edit(text: string, gesture?: string): void
  undo(): void
  redo(): void
  /** Starts afresh, with nothing to undo. */
  reset(text: string): void
}

const MOST_STEPS = 500
const GESTURE_PAUSE_MS = 1000

export function useTextHistory(): TextHistory {
  const text = ref('')
  const [past, future] = [shallowReactive<string[]>([]), shallowReactive<string[]>([])]
  let last: { gesture?: string; at: number } = { at: 0 }

  function edit(next: string, gesture?: string): void {
    if (next === text.value) return
    const continues = gesture !== undefined && gesture === last.gesture && Date.now() - last.at < GESTURE_PAUSE_MS
    if (!continues && past.push(text.value) > MOST_STEPS) past.shift()
    future.length = 0
    last = { gesture, at: Date.now() }
    text.value = next
  }

  function move(from: string[], to: string[]): void {
    const next = from.pop()
    if (next === undefined) return
    to.push(text.value)
    last = { at: 0 }
    text.value = next
  }

  function reset(next: string): void {
    past.length = future.length = 0
    last = { at: 0 }
    text.value = next
  }

  return {
    text,
    canUndo: computed(() => past.length > 0),
    canRedo: computed(() => future.length > 0),
    edit,
    undo: () => move(past, future),
    redo: () => move(future, past),
    reset,
  }
}
