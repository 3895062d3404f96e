import { inflateSync } from 'node:zlib'

/** The text of a PDF that PDFKit wrote, as a reader would copy it: through each font's map from glyphs to Unicode. */
export function pdfText(pdf: Buffer) {
  const file = pdf.toString('latin1')
  const object = (id) => new RegExp(`\\n${id} 0 obj\\n([^]*?)endobj`).exec(file)[1]
  const stream = (id) => inflateSync(Buffer.from(/stream\n([^]*)\nendstream/.exec(object(id))[1], 'latin1')).toString()
  const characters = (hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex').swap16().toString('utf16le')

  const fonts = new Map()
  for (const [, name, id] of file.matchAll(/\/(F\d+) (\d+) 0 R/g)) {
    const lists = stream(/ToUnicode (\d+)/.exec(object(id))[1])
      .match(/\[.*\]/g)
      .join('')
    fonts.set(
      name,
      [...lists.matchAll(/<([^>]*)>/g)].map(([, hex]) => characters(hex)),
    )
  }
  let [text, font] = ['', []]
  for (const [, id] of file.matchAll(/\/Contents (\d+) 0 R/g)) {
    for (const [, name, glyphs] of stream(id).matchAll(/\/(F\d+) \S+ Tf|<([0-9a-f]+)>/g)) {
      if (name) font = fonts.get(name)
      else text += glyphs.replace(/.{4}/g, (glyph) => font[parseInt(glyph, 16)])
    }
  }
  return text
}
