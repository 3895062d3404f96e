import { type Drawing, type Lettering, UNITS_PER_MILLIMETRE } from './drawing.ts'
import { fontFace } from './font-subset.ts'
import { FONT_FAMILY } from './fonts.ts'
import { escapeMarkup } from './markup.ts'

/** An SVG document of the drawing's size. */
export function svgAround({ width, height }: Drawing, content: string): string {
  const namespaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
  const viewBox = `0 0 ${width * UNITS_PER_MILLIMETRE} ${height * UNITS_PER_MILLIMETRE}`
  return `<svg ${namespaces} width="${width}mm" height="${height}mm" viewBox="${viewBox}">${content}</svg>\n`
}

/** Its text stays text, in an embedded font. */
export function figureSvg(drawing: Drawing): string {
  const faces = (['normal', 'bold'] as const).flatMap((weight) => {
    const texts = drawing.lettering.filter((line) => line.weight === weight).map(({ text }) => text)
    return texts.length > 0 ? [fontFace(weight, texts.join(''))] : []
  })
  const lines = drawing.lettering.map(textElement).join('\n')
  const lettering = `<g font-family="'${FONT_FAMILY}', Verdana, sans-serif" text-rendering="geometricPrecision">\n${lines}\n</g>\n`
  return svgAround(drawing, `\n<style>${faces.join('\n')}</style>${drawing.shapes}${lettering}`)
}

function textElement({ text, x, y, upright, size, weight, colour }: Lettering): string {
  const [left, baseline] = [x.toFixed(1), y.toFixed(1)]
  const place = upright ? `transform="translate(${left} ${baseline}) rotate(-90)"` : `x="${left}" y="${baseline}"`
  const look = `font-size="${size.toFixed(2)}" font-weight="${weight}" fill="${colour}"`
  return `<text ${place} ${look} xml:space="preserve">${escapeMarkup(text)}</text>`
}
