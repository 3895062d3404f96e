<script setup lang="ts">
import { autocompletion } from '@codemirror/autocomplete'
import { defaultKeymap, indentWithTab } from '@codemirror/commands'
import { yaml } from '@codemirror/lang-yaml'
import { bracketMatching } from '@codemirror/language'
import { lintGutter, lintKeymap, setDiagnostics } from '@codemirror/lint'
import { searchKeymap } from '@codemirror/search'
import { EditorView, highlightActiveLineGutter, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view'
import { computed, onMounted, onUnmounted, useTemplateRef, watch } from 'vue'
import { isWienerName } from '../../../../src-core/model/build/names.ts'
import { difference } from '../../../../src-core/model/edit/edit.ts'
import { usableNames } from '../../../../src-core/model/edit/names.ts'
import { useModelViewStore } from '../../../stores/model-view.ts'
import { useModelStore } from '../../../stores/model.ts'
import { modelCompletions } from './completion.ts'
import { highlighting } from './highlight.ts'

const store = useModelStore()
const view = useModelViewStore()
const host = useTemplateRef<HTMLElement>('host')

const names = computed<Map<string, string>>((last = new Map()) =>
  store.reading.tree ? usableNames(store.reading.tree) : last,
)

const editor = new EditorView({
  doc: store.text,
  extensions: [
    [lineNumbers(), lintGutter(), highlightActiveLineGutter(), highlightSpecialChars(), EditorView.lineWrapping],
    [yaml(), bracketMatching()],
    highlighting((name) => name === 'dt' || isWienerName(name) || names.value.get(name) === 'jumps'),
    autocompletion({ override: [modelCompletions(() => names.value)], icons: false }),
    keymap.of([...defaultKeymap, ...searchKeymap, ...lintKeymap, indentWithTab]),
    EditorView.contentAttributes.of({
      'aria-label': 'Model text',
      'aria-description': 'Press Escape, then Tab, to leave.',
    }),
    EditorView.updateListener.of(({ docChanged, state }) => docChanged && store.edit(state.doc.toString(), 'typing')),
  ],
})

/** Follows the store when something else has changed the text, and underlines its problems. */
function follow(): void {
  const shown = editor.state.doc.toString()
  if (shown !== store.text) {
    const changes = difference(shown, store.text)
    editor.dispatch({
      changes,
      selection: { anchor: changes.from + changes.insert.length },
      scrollIntoView: editor.hasFocus,
    })
  }
  const problems = store.problems.map(({ from, to, message }) => ({ from, to, message, severity: 'error' as const }))
  editor.dispatch(setDiagnostics(editor.state, problems))
}

function select(): void {
  if (!view.wanted) return
  editor.dispatch({ selection: { anchor: view.wanted.from, head: view.wanted.to }, scrollIntoView: true })
  editor.focus()
  view.wanted = undefined
}

watch(() => store.text, follow)
watch(() => view.wanted, select)
onMounted(() => {
  host.value?.append(editor.dom)
  follow()
  select()
})
onUnmounted(() => editor.destroy())
</script>

<template>
  <div ref="host" />
</template>
