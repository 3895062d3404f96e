// The recordings of the project, how to read them and how they bind: the data request that every run sends.
import { defineStore } from 'pinia'
import { computed, shallowRef } from 'vue'
import { isFile } from '../../src-core/data/bind.ts'
import { type Crop, type DataRequest, type ImportSettings, requestFor } from '../../src-core/data/request.ts'

export const useDataStore = defineStore('data', () => {
  /** Replaced on every change and never altered, so a shallow watch sees all changes. */
  const request = shallowRef<DataRequest>(requestFor())
  const paths = computed(() => request.value.recordings.map(({ path }) => path))
  const hasData = computed(() => paths.value.length > 0)
  const chosen = shallowRef<string>()
  /** The recording that the Data screen shows. */
  const selected = computed(
    () => request.value.recordings.find(({ path }) => path === chosen.value) ?? request.value.recordings.at(0),
  )

  function change(part: Partial<DataRequest>): void {
    request.value = { ...request.value, ...part }
  }

  function select(path: string | undefined): void {
    chosen.value = path
  }

  function add(added: readonly string[]): void {
    const fresh = [...new Set(added)].filter((path) => !paths.value.includes(path))
    change({ recordings: [...request.value.recordings, ...requestFor(...fresh).recordings] })
    select(added[0])
  }

  /** Bindings that name the file go with it, and the last file takes the crop along. */
  function remove(path: string): void {
    const { recordings, map, truth, crop } = request.value
    const stays = ({ column }: { column: string }): boolean =>
      !column.includes(':') || !isFile(path, column.split(':')[0])
    const left = recordings.filter((recording) => recording.path !== path)
    change({ recordings: left, map: map.filter(stays), truth: truth.filter(stays), crop: left.length > 0 ? crop : {} })
  }

  /** A setting given as undefined goes back to being guessed. */
  function configure(path: string, changes: ImportSettings): void {
    const changed = (settings: ImportSettings): ImportSettings =>
      Object.fromEntries(Object.entries({ ...settings, ...changes }).filter(([, value]) => value !== undefined))
    change({
      recordings: request.value.recordings.map((each) =>
        each.path === path ? { path, settings: changed(each.settings) } : each,
      ),
    })
  }

  /** Without a column, the name binds by itself again. */
  function bind(list: 'map' | 'truth', name: string, column?: string): void {
    const others = request.value[list].filter((binding) => binding.name !== name)
    change({ [list]: column === undefined ? others : [...others, { name, column }] })
  }

  const setCrop = (crop: Crop): void => change({ crop })
  const snapshot = (): DataRequest => request.value

  function restore(saved: DataRequest = requestFor()): void {
    request.value = saved
    select(undefined)
  }

  return {
    request,
    paths,
    hasData,
    selected,
    select,
    add,
    remove,
    configure,
    bind,
    setCrop,
    snapshot,
    restore,
    replace: restore,
  }
})
