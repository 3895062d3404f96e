// Time and memory to load a long CSV: `node test/bench/recordings.ts [ROWS]`. Each file is read in a process of its own.
import { execFileSync } from 'node:child_process'
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { readRecording } from '../../src-main/files/recordings/read.ts'

const signals = (row: number) => `${Math.sin(row / 1e3).toFixed(6)},${(row % 9973) / 100},${row % 7}`
const FILES: Record<string, { header: string; line(row: number): string }> = {
  'seconds and 1 channel': { header: 'time,a', line: (row) => `${row / 1000},${Math.sin(row / 1e3).toFixed(6)}` },
  'seconds and 3 channels': { header: 'time,a,b,c', line: (row) => `${row / 1000},${signals(row)}` },
  'nanosecond stamps and 3 channels': {
    header: 'time,a,b,c',
    line: (row) => `${1733037964617 + row}749112,${signals(row)}`,
  },
  'ISO dates and 1 channel': {
    header: 'time,a',
    line: (row) => `${new Date(1733037964617 + row).toISOString()},${row % 9973}`,
  },
}

async function measure(path: string) {
  const [before, cpu] = [process.memoryUsage.rss(), process.cpuUsage()]
  const { time, columns } = await readRecording({ path, settings: {} })
  const { user, system } = process.cpuUsage(cpu)
  const [kept, added] = [time.byteLength * (1 + columns.length), 1024 * process.resourceUsage().maxRSS - before]
  return {
    'file, MB': Math.round(statSync(path).size / 1e6),
    'CPU, s': Number(((user + system) / 1e6).toFixed(1)),
    'columns, MB': Math.round(kept / 1e6),
    'peak added, MB': Math.round(added / 1e6),
    ratio: Number((added / kept).toFixed(2)),
  }
}

function compare(rows: number) {
  const folder = mkdtempSync(join(tmpdir(), 'driftscope-'))
  const path = join(folder, 'log.csv')
  try {
    const results = Object.entries(FILES).map(([name, { header, line }]) => {
      writeFileSync(path, `${header}\n`)
      for (let start = 0; start < rows; start += 1e4) {
        appendFileSync(
          path,
          Array.from({ length: Math.min(1e4, rows - start) }, (_, i) => `${line(start + i)}\n`).join(''),
        )
      }
      return [
        name,
        JSON.parse(execFileSync(process.execPath, [import.meta.filename, '--read', path], { encoding: 'utf8' })),
      ]
    })
    console.log(`Loading a CSV of ${rows.toLocaleString('en')} rows`)
    console.table(Object.fromEntries(results))
  } finally {
    rmSync(folder, { recursive: true })
  }
}

if (process.argv[2] === '--read') console.log(JSON.stringify(await measure(process.argv[3])))
else compare(Number(process.argv[2] ?? 1e7))
