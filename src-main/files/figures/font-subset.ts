// Cuts the font down to a figure's characters with HarfBuzz, which keeps the tables that place a hat on its letter.
import { readFileSync } from 'node:fs'
import { packageAsset } from '../installation.ts'
import { FONT_FAMILY, FONT_FILES, type Weight } from './fonts.ts'

type Functions = Record<string, (...pointers: number[]) => number>

const code = new WebAssembly.Module(readFileSync(packageAsset('harfbuzzjs/dist/harfbuzz-subset.wasm')))
const { exports } = new WebAssembly.Instance(code)
const harfbuzz = exports as Functions
const heap = (): Uint8Array => new Uint8Array((exports.memory as WebAssembly.Memory).buffer)
harfbuzz._initialize()

const MEMORY_MODE_WRITABLE = 2
const FLAG_NO_HINTING = 1

/** It lives as long as the thread. */
function loadFace(file: Uint8Array): number {
  const address = harfbuzz.malloc(file.length)
  heap().set(file, address)
  return harfbuzz.hb_face_create(harfbuzz.hb_blob_create(address, file.length, MEMORY_MODE_WRITABLE, 0, 0), 0)
}

const FACES = { normal: loadFace(FONT_FILES.normal), bold: loadFace(FONT_FILES.bold) }

function subset(weight: Weight, text: string): Buffer {
  const request = harfbuzz.hb_subset_input_create_or_fail()
  harfbuzz.hb_subset_input_set_flags(request, FLAG_NO_HINTING)
  const characters = harfbuzz.hb_subset_input_unicode_set(request)
  // A text shaper may join a letter and its accent into one character, or part them.
  for (const character of new Set(text + text.normalize('NFC') + text.normalize('NFD'))) {
    harfbuzz.hb_set_add(characters, character.codePointAt(0)!)
  }
  const face = harfbuzz.hb_subset_or_fail(FACES[weight], request)
  const blob = harfbuzz.hb_face_reference_blob(face)
  const start = harfbuzz.hb_blob_get_data(blob, 0)
  const file = Buffer.from(heap().subarray(start, start + harfbuzz.hb_blob_get_length(blob)))
  harfbuzz.hb_blob_destroy(blob)
  harfbuzz.hb_face_destroy(face)
  harfbuzz.hb_subset_input_destroy(request)
  return file
}

/** The CSS rule that embeds what `text` needs of the font. */
export function fontFace(weight: Weight, text: string): string {
  const source = `url(data:font/ttf;base64,${subset(weight, text).toString('base64')})`
  return `@font-face{font-family:'${FONT_FAMILY}';font-weight:${weight};src:${source}}`
}
