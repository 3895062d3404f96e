import { STYLES } from '../../../src-core/figures/chart/palette.ts'
import type { Bitmap, Surface } from '../../../src-core/figures/chart/surface.ts'

const FONT_SIZE = 11.5
const FONT_FAMILY = "system-ui, 'Segoe UI', 'Liberation Sans', sans-serif"

const ruler = document.createElement('canvas').getContext('2d')!

/** Redrawing measures the same few labels again and again. */
const widths = new Map<string, number>()
const MOST_WIDTHS = 2000

function textWidth(text: string, bold = false): number {
  const font = `${bold ? 'bold ' : ''}${FONT_SIZE}px ${FONT_FAMILY}`
  const key = `${Number(bold)}${text}`
  if (!widths.has(key)) {
    if (widths.size === MOST_WIDTHS) widths.clear()
    widths.set(key, Object.assign(ruler, { font }).measureText(text).width)
  }
  return widths.get(key)!
}

function image({ width, height, pixels }: Bitmap): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement('canvas'), { width, height })
  canvas.getContext('2d')!.putImageData(new ImageData(pixels, width, height), 0, 0)
  return canvas
}

export function screenSurface(mode: 'light' | 'dark'): Surface {
  const style = STYLES[mode]
  return { style, fontFamily: FONT_FAMILY, fontSize: FONT_SIZE, lineWidth: 1.5, textWidth, image }
}
