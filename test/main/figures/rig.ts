// A small model and its recording, with names that markup and spreadsheets would take for their own.
export const AWKWARD = '<b>&"'

export const MODEL = `format: 1
name: '${AWKWARD} rig'
parameters:
  k: 0.4
states:
  θ:
    d: ω*dt
    initial: normal(0, 1)
    unit: '${AWKWARD}'
  ω:
    d: -k*θ*dt + 0.2*dW1
    initial: normal(0, 1)
    unit: '=1+1'
observations:
  y:
    sample: normal(θ, 0.1)
`

/** Times run from 0 to `rows` / 10. */
export function recording(rows = 200) {
  const lines = Array.from(
    { length: rows + 1 },
    (_, row) => `${row / 10},${(Math.sin(0.063 * row) + 0.14 * Math.sin(row * row)).toFixed(4)}`,
  )
  return `time,y\n${lines.join('\n')}\n`
}
