// A constant level with prior N(0, 1), read with unit noise: after k readings its mean is their sum over k + 1.
export const LEVEL_MODEL = `
format: 1
parameters: { sd: 1 }
noise:
  e: normal(0, 1)
states:
  level:
    next: level + 0*e
    initial: normal(0, 1)
observations:
  y:
    sample: normal(level, sd)
`

export const csvOf = (readings: number[]) => `time,y\n${readings.map((y, row) => `${row},${y}\n`).join('')}`
