const ENTITIES = new Map([
  ['&', '&amp;'],
  ['<', '&lt;'],
  ['>', '&gt;'],
  ['"', '&quot;'],
  ["'", '&#39;'],
])
const CHARACTERS = new Map([...ENTITIES].map(([character, entity]) => [entity, character]))

/** Without the characters that XML forbids and fonts cannot draw. */
export const printable = (text: string): string => text.replace(/(?!\n)[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ')

/** Makes any text safe in the content or a quoted attribute of SVG or HTML. */
export const escapeMarkup = (text: string): string => printable(text).replace(/[&<>"']/g, (sign) => ENTITIES.get(sign)!)

export const unescapeMarkup = (markup: string): string =>
  markup.replace(/&(?:amp|lt|gt|quot|#39);/g, (entity) => CHARACTERS.get(entity)!)
