import { buffer } from 'node:stream/consumers'
import PDFDocument from 'pdfkit'
import drawSvg from 'svg-to-pdfkit'
import { type Drawing, UNITS_PER_MILLIMETRE } from './drawing.ts'
import { FONT_FILES } from './fonts.ts'
import { svgAround } from './svg.ts'

export type Pdf = PDFKit.PDFDocument

export const POINTS_PER_MILLIMETRE = 72 / 25.4

/** A PDF whose fonts, named `normal` and `bold`, are embedded. */
export function writePdf(options: PDFKit.PDFDocumentOptions, fill: (pdf: Pdf) => void): Promise<Uint8Array> {
  // An empty font name keeps PDFKit from loading Helvetica's metrics, which are not shipped.
  const pdf = new PDFDocument({ ...options, font: '', info: { ...options.info, Creator: 'Driftscope' } })
  for (const [weight, file] of Object.entries(FONT_FILES)) pdf.registerFont(weight, file)
  fill(pdf.font('normal'))
  pdf.end()
  return buffer(pdf)
}

/** Fits an SVG document into a box, in points. */
export function placeSvg(pdf: Pdf, svg: string, left: number, top: number, width: number, height: number): void {
  const unsized = svg.replace(/^<svg[^>]*>/, (tag) => tag.replace(/ (?:width|height|style)="[^"]*"/g, ''))
  drawSvg(pdf, unsized, left, top, { width, height, assumePt: true, fontCallback: () => 'normal' })
}

/** `left`, `top` and `width` are in points. */
export function placeDrawing(pdf: Pdf, drawing: Drawing, left: number, top: number, width: number): void {
  placeSvg(pdf, svgAround(drawing, drawing.shapes), left, top, width, (width * drawing.height) / drawing.width)
  const scale = width / (drawing.width * UNITS_PER_MILLIMETRE)
  for (const { text, x, y, upright, size, weight, colour } of drawing.lettering) {
    pdf.save().translate(left + scale * x, top + scale * y)
    if (upright) pdf.rotate(-90)
    pdf
      .font(weight)
      .fontSize(scale * size)
      .fillColor(colour)
    pdf.text(text, 0, 0, { lineBreak: false, baseline: 'alphabetic' }).restore()
  }
}

/** One page of the figure's own size. */
export function figurePdf(drawing: Drawing): Promise<Uint8Array> {
  const size = [drawing.width * POINTS_PER_MILLIMETRE, drawing.height * POINTS_PER_MILLIMETRE]
  return writePdf({ size, margin: 0 }, (pdf) => placeDrawing(pdf, drawing, 0, 0, size[0]))
}
