import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

export const CLI = join(import.meta.dirname, '../../../out/main/cli.js')
const REPORT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))'

export const scratch = mkdtempSync(join(tmpdir(), 'driftscope-bench-'))
process.on('exit', () => rmSync(scratch, { recursive: true }))

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]
export const rounded = (value) => Number(value.toPrecision(3))

/** The built command's JSON, with its peak memory. `BENCH_NODE` names another Node to run it with. */
export function driftscope(...args) {
  const node = process.env.BENCH_NODE ?? process.execPath
  const done = spawnSync(node, ['--import', REPORT_MEMORY, CLI, ...args.map(String), '--json'], { encoding: 'utf8' })
  if (done.status !== 0) throw new Error(done.stderr)
  return { ...JSON.parse(done.stdout), megabytes: Number(/peak (\d+)\s*$/.exec(done.stderr)?.[1]) / 1024 }
}

/** Writes a model and a recording simulated from it, and gives their paths. */
export function simulated(name, text, rows, step) {
  const [model, data] = [join(scratch, `${name}.yaml`), join(scratch, `${name}-${rows}.csv`)]
  writeFileSync(model, text)
  driftscope('simulate', model, '--duration', (rows - 1) * step, '--step', step, '--out', data)
  return [model, data]
}

/** The median result of each measurement. They take turns, so that the machine's moods fall on all alike. */
export function inTurn(measurements, rounds = 3) {
  const results = Array.from({ length: rounds }, () => Object.values(measurements).map((measure) => measure()))
  return Object.fromEntries(
    Object.keys(measurements).map((name, k) => [name, median(results.map((round) => round[k]))]),
  )
}
