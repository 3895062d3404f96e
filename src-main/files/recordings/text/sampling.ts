// A time axis that an instrument states in the lines above its rows.
import { timeUnitOf, toSeconds } from '../../../../src-core/data/units.ts'
import type { Table } from '../table.ts'
import type { Layout } from './layout.ts'
import { markOf, spelledNumber } from './numbers.ts'

const VALUE = String.raw`"?\s*(?:[[(]([^\])]{1,12})[\])])?["\s:=,;|]{1,12}([+-]?[\d.]+(?:,\d+)?(?:e[+-]?\d+)?)["\s,;]{0,3}([\p{L}/]*)`
const stated = (keys: string): RegExp => new RegExp(String.raw`(?<![\p{L}\d])(?:${keys})${VALUE}`, 'iu')

const INTERVAL_NAMES = 'sampl(?:e|ing)[ _]?(?:interval|period|time)|delta[ _]?[xt]|[xt][ _]?inc(?:rement)?|dt'
const RATE_NAMES = '(?:sampl(?:e|ing)|scan)[ _]?(?:rate|freq(?:uency)?)|abtastrate|fs'
const START_NAMES = 't0|x[ _]?origin'
const [INTERVAL, RATE, START] = [`${INTERVAL_NAMES}|increment|interval`, RATE_NAMES, START_NAMES].map(stated)
const RATE_UNIT = /^([kKMG]?)(?:[Hh][Zz]|Sa?\/s|[Ss][Pp][Ss]|[Ss]amples\/s(?:ec)?)$|^$/
const PREFIXES = new Map([
  ['k', 1e3],
  ['K', 1e3],
  ['M', 1e6],
  ['G', 1e9],
])

/** NaN for a number such as 1,000, which may be read in two ways. */
function numberOf(text = ''): number {
  const mark = markOf(text)
  return mark === 'either' && text.includes(',') ? NaN : spelledNumber(text, mark === 'comma' ? 'comma' : 'point')
}

function find(lines: readonly string[], pattern: RegExp): { value: number; unit: string } | undefined {
  const match = lines.map((line) => pattern.exec(line)).find((each) => each !== null)
  return match && { value: numberOf(match[2]), unit: match[1] ?? match[3] }
}

function seconds(found?: { value: number; unit: string }): number {
  const unit = timeUnitOf(found?.unit || 's')
  return found && unit ? toSeconds(unit)(found.value) : NaN
}

function period(found?: { value: number; unit: string }): number {
  const match = found && RATE_UNIT.exec(found.unit)
  return match ? 1 / (found.value * (PREFIXES.get(match[1]) ?? 1)) : NaN
}

const isInterval = (value: number): boolean => value > 0 && value < Infinity

export function statedSampling(lines: readonly string[], { header, subheaders, dataLine }: Layout): Table['sampling'] {
  // Rigol oscilloscopes put Start and Increment among the names, and their values among the units.
  const below = (name: string): number => numberOf(subheaders[0]?.cells[header?.cells.indexOf(name) ?? -1])
  const preamble = lines.slice(0, dataLine - 1)
  const intervals = [below('Increment'), seconds(find(preamble, INTERVAL)), period(find(preamble, RATE))]
  const interval = intervals.find(isInterval)
  const start = [below('Start'), seconds(find(preamble, START))].find(Number.isFinite) ?? 0
  return interval === undefined ? undefined : { start, interval }
}

/** The same, from the single numbers of an array file. */
export function samplingOf(scalars: readonly { name: string; unit?: string; value(): number }[]): Table['sampling'] {
  const named = (keys: string) => {
    const scalar = scalars.find(({ name }) => new RegExp(`^(${keys})$`, 'i').test(name))
    return scalar && { value: scalar.value(), unit: scalar.unit ?? '' }
  }
  const interval = [seconds(named(`${INTERVAL_NAMES}|ts`)), period(named(RATE_NAMES))].find(isInterval)
  return interval === undefined ? undefined : { start: seconds(named(START_NAMES)) || 0, interval }
}
