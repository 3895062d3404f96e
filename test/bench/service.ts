// Times the service's own overhead: what a rerun pays on top of its computation.
import { createService } from '../../src-main/service/service.ts'
import { resourcePath } from '../../src-main/files/installation.ts'
import { readModelFile } from '../../src-main/files/model-file.ts'
import { median, rounded } from './support/command.ts'

const REPEATS = 51

const service = createService({ interactive: true })
const request = {
  model: await readModelFile(resourcePath('examples/nile/model.yaml')),
  data: { recordings: [{ path: resourcePath('examples/nile/nile.csv') }] },
}

const rows = []
for (const method of ['kalman', 'bootstrap']) {
  const [calls, runs] = [[], []]
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const start = performance.now()
    const { seconds } = await service.call('runs.run', { ...request, method })
    calls.push(performance.now() - start)
    runs.push(1000 * seconds)
  }
  rows.push({ method, 'whole call, ms': rounded(median(calls)), 'filter alone, ms': rounded(median(runs)) })
}
await service.close()
console.table(rows)
