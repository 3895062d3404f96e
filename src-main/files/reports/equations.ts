// TeX as vector outlines. MathJax needs no browser to lay a formula out, and breaks long ones into lines.
import { MathJaxTexFont } from '@mathjax/mathjax-tex-font/js/svg.js'
import type { LiteElement } from '@mathjax/src/js/adaptors/lite/Element.js'
import { liteAdaptor } from '@mathjax/src/js/adaptors/liteAdaptor.js'
import { RegisterHTMLHandler } from '@mathjax/src/js/handlers/html.js'
import { TeX } from '@mathjax/src/js/input/tex.js'
import '@mathjax/src/js/input/tex/ams/AmsConfiguration.js'
import '@mathjax/src/js/input/tex/textmacros/TextMacrosConfiguration.js'
import { mathjax } from '@mathjax/src/js/mathjax.js'
import { SVG } from '@mathjax/src/js/output/svg.js'

export interface Equation {
  /** Without a size of its own. */
  svg: string
  /** In units of the font's size. */
  width: number
  height: number
}

const UNITS_PER_EM = 1000
const PIXELS_PER_EM = 16
const MOST_TEX_CHARACTERS = 1e6

const adaptor = liteAdaptor()
RegisterHTMLHandler(adaptor)
const typesetter = mathjax.document('', {
  InputJax: new TeX({ packages: ['base', 'ams', 'textmacros'], maxBuffer: MOST_TEX_CHARACTERS }),
  OutputJax: new SVG({
    fontData: MathJaxTexFont,
    fontCache: 'none',
    displayAlign: 'left',
    displayOverflow: 'linebreak',
    linebreaks: { inline: false },
  }),
})

/** `room` is the width of a line, in units of the font's size. */
export function typesetEquation(tex: string, room: number): Equation {
  const metrics = { em: PIXELS_PER_EM, ex: 0.442 * PIXELS_PER_EM, containerWidth: room * PIXELS_PER_EM }
  const picture = adaptor.firstChild(typesetter.convert(tex, { display: true, ...metrics })) as LiteElement
  const viewBox = adaptor.getAttribute(picture, 'viewBox')
  const [, , width, height] = viewBox.split(' ').map((units: string) => Number(units) / UNITS_PER_EM)
  const content = adaptor.innerHTML(picture).replace(/ (?:data-[\w-]+="[^"]*"|stroke="currentColor")/g, '')
  return { svg: `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${viewBox}">${content}</svg>`, width, height }
}
