import type { ChartStyle } from './palette.ts'

/** Red, green, blue and alpha for each pixel, row by row from the top. */
export interface Bitmap {
  width: number
  height: number
  pixels: Uint8ClampedArray<ArrayBuffer>
}

/** What differs between a chart on the screen and one on paper. Lengths are in its own pixels. */
export interface Surface {
  style: ChartStyle
  fontFamily: string
  fontSize: number
  /** The width of an ordinary line. Markers are in proportion. */
  lineWidth: number
  textWidth(text: string, bold?: boolean): number
  /** Something that ECharts can draw: a canvas, or a data URL. */
  image(bitmap: Bitmap): unknown
}

/** The text, cut short with an ellipsis where it is wider than `width`. */
export function fitText(text: string, width: number, surface: Surface, bold = false): string {
  const line = text.replace(/\p{Cc}+/gu, ' ')
  if (surface.textWidth(line, bold) <= width) return line
  const letters = [...line].slice(0, Math.max(0, width))
  while (letters.length > 0 && surface.textWidth(`${letters.join('')}…`, bold) > width) letters.pop()
  return `${letters.join('').trimEnd()}…`
}
