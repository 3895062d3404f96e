/** The interface's colours. Each is also a CSS variable: `textMuted` is `var(--text-muted)`. */
const LIGHT = {
  /** Behind the panels. */
  background: '#f2f4f6',
  surface: '#ffffff',
  /** Table heads, code, wells. */
  surfaceSunken: '#f6f8fa',
  hover: '#e8ecf0',
  border: '#dbe0e6',
  borderStrong: '#bcc4ce',
  text: '#1b222b',
  textMuted: '#586472',
  accent: '#0b63a8',
  accentHover: '#2479bd',
  accentSoft: '#e0edf8',
  good: '#17724d',
  goodSoft: '#e5f4ec',
  warning: '#8a5a00',
  warningSoft: '#fcf3dc',
  danger: '#b3321f',
  dangerSoft: '#fceae6',
}

export type Colours = typeof LIGHT

const DARK: Colours = {
  background: '#12161b',
  surface: '#1a1f26',
  surfaceSunken: '#151a20',
  hover: '#262d37',
  border: '#2c343f',
  borderStrong: '#46515f',
  text: '#e1e6ec',
  textMuted: '#98a4b3',
  accent: '#63b0ee',
  accentHover: '#86c3f4',
  accentSoft: '#1b3146',
  good: '#62cc9b',
  goodSoft: '#162e25',
  warning: '#e7b859',
  warningSoft: '#322915',
  danger: '#f48f7d',
  dangerSoft: '#39201d',
}

export const COLOURS = { light: LIGHT, dark: DARK }

export function applyColours(root: HTMLElement, mode: keyof typeof COLOURS): void {
  root.dataset.theme = mode
  root.style.colorScheme = mode
  for (const [name, colour] of Object.entries(COLOURS[mode])) {
    root.style.setProperty(`--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`, colour)
  }
}
