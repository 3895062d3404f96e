// DejaVu Sans: it has Greek, Cyrillic, mathematical signs and combining accents, and may be embedded freely.
import { create, type Font } from 'fontkit'
import { readFileSync } from 'node:fs'
import { packageAsset } from '../installation.ts'

export const FONT_FAMILY = 'DejaVu Sans'

export const FONT_FILES = {
  normal: readFileSync(packageAsset('dejavu-fonts-ttf/ttf/DejaVuSans.ttf')),
  bold: readFileSync(packageAsset('dejavu-fonts-ttf/ttf/DejaVuSans-Bold.ttf')),
}

export type Weight = keyof typeof FONT_FILES

const FONTS = { normal: create(FONT_FILES.normal) as Font, bold: create(FONT_FILES.bold) as Font }

/** In units of the font's size. */
export const textWidth = (text: string, weight: Weight): number =>
  FONTS[weight].layout(text).advanceWidth / FONTS[weight].unitsPerEm

/** Says which of the text's characters will print as empty boxes, if any will. */
export function missingCharacterWarnings(text: string): string[] {
  const missing = [...new Set(text)].filter(
    (character) => !/[\s\p{C}]/u.test(character) && !FONTS.normal.hasGlyphForCodePoint(character.codePointAt(0)!),
  )
  if (missing.length === 0) return []
  const list = missing.slice(0, 10).join(' ')
  return [`The font has no ${list}, which PDF and PNG show as boxes. SVG and HTML use the reader's fonts for them.`]
}
