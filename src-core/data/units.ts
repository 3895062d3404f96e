// Units as files spell them. Only time is ever converted.
import type { TimeUnit } from './request.ts'

const TIME_SPELLINGS: [TimeUnit, RegExp][] = [
  ['ns', /^(ns|nsecs?|nanos|nanosec(ond)?s?)$/],
  ['us', /^([uμ]s|[uμ]secs?|micros|microsec(ond)?s?)$/],
  ['ms', /^(ms|msecs?|millis|millisec(ond)?s?|мс)$/],
  ['s', /^(s|se[ck]s?|seconde?s?|sekunden?|segundos?|с|秒)$/],
  ['min', /^(mins?|minute[ns]?)$/],
  ['h', /^(h|hrs?|hours?|stunden?)$/],
  ['d', /^(d|days?|tage?)$/],
]

export function timeUnitOf(spelling = ''): TimeUnit | undefined {
  const word = spelling.normalize('NFKC').trim().toLowerCase().replace(/\.$/, '')
  return TIME_SPELLINGS.find(([, pattern]) => pattern.test(word))?.[0]
}

/** A unit is `times / per` seconds. Dividing by a whole number rounds correctly, where multiplying by 0.001 does not. */
const SECONDS: Record<TimeUnit, [times: number, per: number]> = {
  ns: [1, 1e9],
  us: [1, 1e6],
  ms: [1, 1e3],
  s: [1, 1],
  min: [60, 1],
  h: [3600, 1],
  d: [86_400, 1],
}

export function toSeconds(unit: TimeUnit): (value: number) => number {
  const [times, per] = SECONDS[unit]
  return (value) => (value * times) / per
}

const SYNONYMS: [RegExp, string][] = [
  [/deg(ree)?s?|[°º]/g, 'deg'],
  [/radians?/g, 'rad'],
  [/volts?/g, 'v'],
  [/newtons?/g, 'n'],
  [/amp(ere)?s?/g, 'a'],
  [/met(er|re)s?/g, 'm'],
  [/sec(ond)?s?/g, 's'],
  [/μ/g, 'u'],
  [/[\s^*·.]|^-+$/g, ''],
  [/^deg(?=[cf]$)/g, ''],
]

const plainUnit = (unit = ''): string =>
  SYNONYMS.reduce((text, [pattern, word]) => text.replace(pattern, word), unit.normalize('NFKC').toLowerCase())

/** Whether both units are stated, and differ by more than their spelling. */
export function unitsDiffer(a?: string, b?: string): boolean {
  const [one, other] = [plainUnit(a), plainUnit(b)]
  return one !== '' && other !== '' && one !== other
}

const SYMBOL = /^[pnuμmcdhkMG]?(m|g|s|A|K|V|W|N|J|T|F|H|Hz|Pa|bar|rad|Ω|[oO]hms?|[lL]|Nm|Wh|Ah|mol)$/
const WORD =
  /^(-+|%|1|°[CFK]?|C|G|deg(rees?)? ?[CF]?|radians?|volts?|amp(ere)?s?|watts?|newtons?|met(er|re)s?|rpm|psi|ppm|dBm?|ft|in|mph|lbf?|counts?|strain|sequence|units?|TS|RN|UTC|[hms:.]{5,}|[ymd/.-]{8,}.*)$/i

/** Whether a cell reads as a unit, and not as the name of a column. */
export function isUnit(text: string): boolean {
  if (/^[[(].*[\])]$/.test(text) || WORD.test(text)) return true
  const factors = text
    .normalize('NFKC')
    .replace(/\^?-?\d\b/g, '')
    .split(/[/*· ]/)
  return factors.every((factor) => SYMBOL.test(factor) || WORD.test(factor) || timeUnitOf(factor))
}
