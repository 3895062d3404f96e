import { STYLES } from '../../../src-core/figures/chart/palette.ts'
import type { Bitmap, Surface } from '../../../src-core/figures/chart/surface.ts'

const FONT_SIZE = 11.5
const FONT_FAMILY = "system-ui, 'Segoe UI', 'Liberation Sans', sans-serif"

const ruler = document.createElement('canvas').getContext('2d')!

function textWidth(text: string, bold = false): number {
  ruler.font = `${bold ? 'bold ' : ''}${FONT_SIZE}px ${FONT_FAMILY}`
  return ruler.measureText(text).width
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
